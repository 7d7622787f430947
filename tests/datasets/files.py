"""Small files in the formats of the public sets."""

import io
import tarfile
from zipfile import ZipFile

from openpyxl import Workbook

CONLLU = "1\tPas\tpas\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tlaje\tlajati\tVERB\t_\t_\t0\troot\t_\t_\n\n"


def review(text, rating):
    return f"<CrawlItem>\r\n<Text>{text}</Text>\r\n<Rating>{rating}</Rating>\r\n</CrawlItem>"


def zipped(members):
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def tarred(members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return content.getvalue()


def spreadsheet(rows):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()
