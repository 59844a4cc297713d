"""A pyHanko signer that keeps its private key loaded. Import it late: pyHanko is slow to load."""

from functools import cached_property
from typing import Any

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from pyhanko.sign.signers import SimpleSigner


class CachedKeySigner(SimpleSigner):
    """`SimpleSigner` parses its key for every signature, and checking an RSA key takes far longer than signing."""

    @classmethod
    def from_pkcs12(cls, container: bytes, password: bytes | None) -> "CachedKeySigner":
        loaded = SimpleSigner.load_pkcs12_data(container, other_certs=(), passphrase=password)
        return cls(loaded.signing_cert, loaded.signing_key, loaded.cert_registry)

    @cached_property
    def _private_key(self) -> Any:
        # The key was checked when its PKCS#12 file was opened.
        return serialization.load_der_private_key(
            self.signing_key.dump(), password=None, unsafe_skip_rsa_key_validation=True
        )

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        mechanism = self.get_signature_mechanism_for_digest(digest_algorithm)
        if mechanism["algorithm"].native == "sha256_rsa":
            return self._private_key.sign(data, PKCS1v15(), hashes.SHA256())
        return super().sign_raw(data, digest_algorithm)
