from cryptography.hazmat.primitives import serialization

from kursblatt.editions.pdf import to_pdf
from kursblatt.editions.seal import seal, self_issued
from kursblatt.editions.verify_pdf import open_seal


def test_the_key_is_loaded_once_and_a_replaced_key_file_is_noticed(db, tmp_path, monkeypatch):
    key_file = tmp_path / "seal.p12"
    monkeypatch.delenv("KURSBLATT_SEAL", raising=False)
    monkeypatch.setenv("KURSBLATT_SEAL_FILE", str(key_file))
    pdf = to_pdf('<html lang="de"><title>Probe</title><p>Probe')
    loads = []
    load_key = serialization.load_der_private_key

    def counting_load(*arguments, **options):
        loads.append(arguments)
        return load_key(*arguments, **options)

    monkeypatch.setattr(serialization, "load_der_private_key", counting_load)
    for holder in ("Erste", "Zweite"):
        key_file.write_bytes(self_issued(holder))
        loads.clear()
        for _ in range(2):
            sealed, _certificate = seal(pdf, "Probe")
            assert holder in open_seal(sealed).certificate.subject
        assert len(loads) == 1
