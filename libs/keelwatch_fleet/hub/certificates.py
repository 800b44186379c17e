"""The fleet's own certificate authority. Ships and office users trust it, and nothing else."""

import ipaddress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from keelwatch.errors import InputError

_LIFE = timedelta(days=30 * 365)  # a ship's: an expiry would cut off the whole fleet at once
_BACKDATED = timedelta(days=365)  # for a server aboard whose clock is behind


class Pem(NamedTuple):
    certificate: str
    key: str


def new_authority() -> Pem:
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = _name("Keelwatch fleet authority")
    signs_certificates = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
    draft = (
        _draft(name, name, key, now - _BACKDATED, now + _LIFE)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(signs_certificates, critical=True)
    )
    return _pem(draft.sign(key, hashes.SHA256()), key)


def node_certificate(host: str, authority_file: Path, key_file: Path) -> Pem:
    """For one node of the hub, as a server to ships and as a client to the other nodes."""
    try:
        authority = x509.load_pem_x509_certificate(authority_file.read_bytes())
        signer = serialization.load_pem_private_key(key_file.read_bytes(), None)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{authority_file} or {key_file.name}: missing or damaged. Restore them from a copy."
        ) from error
    assert isinstance(signer, ec.EllipticCurvePrivateKey)
    key = ec.generate_private_key(ec.SECP256R1())
    life = authority.not_valid_before_utc, authority.not_valid_after_utc
    uses = [ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]
    issuer_key = x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key())
    draft = (
        _draft(_name("Keelwatch hub"), authority.subject, key, *life)
        .add_extension(x509.SubjectAlternativeName([_alternative_name(host)]), critical=False)
        .add_extension(x509.ExtendedKeyUsage(uses), critical=False)
        .add_extension(issuer_key, critical=False)
    )
    return _pem(draft.sign(signer, hashes.SHA256()), key)


def _draft(
    subject: x509.Name,
    issuer: x509.Name,
    key: ec.EllipticCurvePrivateKey,
    start: datetime,
    end: datetime,
) -> x509.CertificateBuilder:
    public = key.public_key()
    draft = x509.CertificateBuilder(
        issuer, subject, public, x509.random_serial_number(), start, end
    )
    return draft.add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])


def _alternative_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)


def _pem(certificate: x509.Certificate, key: ec.EllipticCurvePrivateKey) -> Pem:
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return Pem(certificate.public_bytes(pem).decode(), private.decode())
