from stdnum import isin


def made_up_isin(number):
    stem = f"DE000T{number:05}"
    return stem + isin.calc_check_digit(stem)
