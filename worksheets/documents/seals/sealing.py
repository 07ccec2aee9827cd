"""The two seals of a record, with pyHanko.

The applicant's seal certifies the document and allows one later change: signing the agency's field, which must
already exist. Approval fills that field, so the signed copy stays a prefix of the approved one and both seals hold.
"""

import io
import tempfile
from functools import lru_cache
from pathlib import Path

from asn1crypto import keys as asn1_keys
from asn1crypto import x509 as asn1_x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, Margins, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import BasePdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.signers.constants import ESIC_EXTENSION_1
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from worksheets.documents.pdf.rendering import Box, Rendered
from worksheets.documents.seals.keys import SealKey
from worksheets.errors import Unavailable

APPLICANT, AGENCY = "Applicant", "Agency"
_REST_OF_A_SEAL = 1_024  # bytes of digests, identifiers and framing, with room to spare


class _ArchivalSigner(signers.PdfSigner):
    def register_extensions(self, pdf_out: BasePdfFileWriter, *, md_algorithm: str) -> None:
        """Declare PAdES alone. For an elliptic-curve key pyHanko would call the file PDF 2.0, and PDF/A-3 is 1.7."""
        if self.signature_meta.certify:
            pdf_out.register_extension(ESIC_EXTENSION_1)


def seal_signed(rendered: Rendered, key: SealKey, name: str, reason: str) -> bytes:
    assert rendered.office, "every print template has an office block"
    writer = IncrementalPdfFileWriter(io.BytesIO(rendered.pdf))
    page, (left, bottom, right, top) = rendered.office
    box = (round(left), round(bottom), round(right), round(top))
    spec = fields.SigFieldSpec(AGENCY, on_page=page, box=box, readable_field_name="Agency approval")
    unseen = fields.SigFieldSpec(
        APPLICANT, on_page=page, readable_field_name="Seal of the company official's signature"
    )
    fields.append_signature_field(writer, unseen)
    fields.append_signature_field(writer, spec)
    _tag_fields(writer)
    metadata = _metadata(APPLICANT, name, reason, certify=True)
    return _bytes(_ArchivalSigner(metadata, _signer(key)), writer)


def _tag_fields(writer: IncrementalPdfFileWriter) -> None:
    """Put both fields at the end of the structure tree now, since certifying forbids any later change to it."""
    tree = writer.root["/StructTreeRoot"]
    document_reference = tree["/K"].raw_get(0)
    document, parents = document_reference.get_object(), tree["/ParentTree"]
    for reference in writer.root["/AcroForm"]["/Fields"]:
        widget, key = reference.get_object(), tree["/ParentTreeNextKey"]
        page = widget.raw_get("/P")
        pointer = _dictionary(Type=generic.NameObject("/OBJR"), Obj=reference, Pg=page)
        kind = {"Type": generic.NameObject("/StructElem"), "S": generic.NameObject("/Form")}
        element = writer.add_object(_dictionary(**kind, P=document_reference, Pg=page, K=pointer))
        document["/K"].append(element)
        parents["/Nums"].extend([key, element])
        widget["/StructParent"] = key
        tree["/ParentTreeNextKey"] = generic.NumberObject(key + 1)
    for changed in (tree, document, parents):
        writer.update_container(changed)


def _dictionary(**entries: generic.PdfObject) -> generic.DictionaryObject:
    return generic.DictionaryObject({generic.NameObject(f"/{key}"): value for key, value in entries.items()})


def office_box(pdf: bytes) -> Box:
    for name, _, field in fields.enumerate_sig_fields(PdfFileReader(io.BytesIO(pdf))):
        if name == AGENCY:
            left, bottom, right, top = map(float, field.get_object()["/Rect"])
            return left, bottom, right, top
    raise Unavailable("The signed copy has no place for an approval. Tell the site's operator.")


def seal_approved(signed: bytes, office_block: bytes, key: SealKey, name: str, reason: str) -> bytes:
    layout = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MIN, AxisAlignment.ALIGN_MAX, Margins())
    with tempfile.TemporaryDirectory() as folder:  # pyHanko imports a page only from a named file
        path = Path(folder) / "office.pdf"
        path.write_bytes(office_block)
        style = StaticStampStyle.from_pdf_file(str(path), border_width=0, background_layout=layout)
        signer = _ArchivalSigner(_metadata(AGENCY, name, reason), _signer(key), stamp_style=style)
        return _bytes(signer, IncrementalPdfFileWriter(io.BytesIO(signed)))


def _metadata(field: str, name: str, reason: str, certify: bool = False) -> signers.PdfSignatureMetadata:
    return signers.PdfSignatureMetadata(
        field_name=field,
        name=name,
        reason=reason,
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=certify,
        docmdp_permissions=fields.MDPPerm.FILL_FORMS,
    )


def _bytes(signer: signers.PdfSigner, writer: IncrementalPdfFileWriter) -> bytes:
    output = io.BytesIO()
    signer.sign_pdf(writer, output=output, bytes_reserved=_room_for_a_seal(signer.signer))
    return output.getvalue()


def _room_for_a_seal(signer: signers.Signer) -> int:
    """How many hexadecimal digits to reserve. Left to itself, pyHanko finds this out by making every seal twice."""
    own = signer.signing_cert
    assert own
    certificates = [certificate.dump() for certificate in (own, *signer.cert_registry)]  # its own can be there twice
    naming_the_key = 2 * len(own.issuer.dump())
    signature = 2 * own.public_key.byte_size
    return 2 * (sum(map(len, certificates)) + naming_the_key + signature + _REST_OF_A_SEAL)


def _signer(key: SealKey) -> signers.SimpleSigner:
    if not key.in_date:
        raise Unavailable("The site's seal certificate has expired, so nothing was sealed. Tell the site's operator.")
    return _loaded(key)


@lru_cache(maxsize=16)
def _loaded(key: SealKey) -> signers.SimpleSigner:
    chain = [asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER)) for certificate in key.chain]
    private = key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return signers.SimpleSigner(
        chain[0], asn1_keys.PrivateKeyInfo.load(private), SimpleCertificateStore.from_certs(chain)
    )
