from kursblatt.intake.models import ApiKey, Receipt

__all__ = ["ApiKey", "Receipt"]
