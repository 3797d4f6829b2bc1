"""Making a document's text searchable."""

import logging
import tempfile
import unicodedata
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet, Value

from formats import pdf
from themes.models import Document, DocumentWords
from themes.models.document import TextState
from themes.query.words import Words, words_of

logger = logging.getLogger(__name__)

WORDS_A_ROW = 3000  # of the longest kind, they still fit what `Words` takes


def read_document(document: Document, path: Path) -> None:
    """`path` holds its bytes. One that has been read is left alone."""
    if document.text_state != TextState.PENDING:
        return
    text, is_whole = pdf.read_text(path) if pdf.is_pdf(path) else ("", True)
    text = unicodedata.normalize("NFKC", text)  # takes ligatures apart
    lines = text.splitlines()
    mended = [
        before.rsplit(maxsplit=1)[-1].rstrip("-\xad") + after.split(maxsplit=1)[0]
        for before, after in pairwise(filter(None, map(str.strip, lines)))
        if before.endswith(("-", "\xad"))
    ]
    words = words_of(" ".join([text, *mended]))
    if words:
        document.text_state = TextState.READ if is_whole else TextState.PARTLY
    else:
        document.text_state = TextState.NONE if is_whole else TextState.FAILED
    words += words_of(f"{document.title} {document.name}")
    with transaction.atomic():
        unread = Document.objects.filter(pk=document.pk, text_state=TextState.PENDING)
        if unread.update(text_state=document.text_state):
            for start in range(0, len(words), WORDS_A_ROW):
                some = Value(" ".join(words[start : start + WORDS_A_ROW]))
                DocumentWords.objects.create(document_id=document.pk, vector=Words(some))


def read_stored(documents: QuerySet[Document]) -> None:
    for each in documents.filter(text_state=TextState.PENDING).select_related("file"):
        with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
            try:
                each.file.copy_to(path := Path(folder) / "document")
            except OSError:
                logger.exception("Document %s cannot be read.", each.pk)
            else:
                read_document(each, path)
