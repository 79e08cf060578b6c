"""The ways in which spreadsheets and editors save a CSV file. Each turns text into bytes."""

import re


def european(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


def on_header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def quoted(text):
    return "\n".join(
        ",".join(f'"{c}"' for c in line.split(";")) for line in european(text).split("\n")
    )


SAVED_AS = {
    "clean": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "one sign in windows-1252": lambda text: f"© 2020\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "decimal commas": lambda text: european(text).encode(),
    "quoted decimal commas": lambda text: quoted(text).encode(),
    "thousands": lambda text: text.replace("1150.5", '"1,150.5"').encode(),
    "european thousands": lambda text: european(text).replace("1150,5", "1.150,5").encode(),
    "spaced thousands": lambda text: european(text).replace("1150,5", "1 150,5").encode(),
    "header case": lambda text: on_header(str.upper)(text).encode(),
    "spaces": lambda text: text.replace(",", " , ").encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n").encode(),
    "empty columns": lambda text: text.replace("\n", ",,\n").encode(),
    "title": lambda text: f"sep=,\nOur system; rev. 2, final\n\n{text}".encode(),
}
