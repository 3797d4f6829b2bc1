"""Ways to damage a file."""

import re

PLACES = 4096
WORD = re.compile(rb"[-+]?[0-9][0-9.eE+-]*|[A-Za-z_]+")
WORDS = [
    *(b"", b"0", b"-1", b"1", b"2", b"0.5", b"-0", b"1e308", b"-1e308", b"1e-320", b"1e999"),
    *(b"nan", b"inf", b"65536", b"999999999", b"9" * 20, b"9" * 5000, b"1_0", b"1,5", b"."),
    *(b"null", b"true", b"[]", b"{}", b"x", b"A" * 3000, b"(" * 3000, b"[" * 3000, b" " * 3000),
    *(each.encode() for each in ("²", "٣", "ñ", "İ", "\u2028", "\x85", "31/02/0000", "25:61:61")),
]
BYTES = [
    *(bytes([each]) for each in b"\0\n\r\t \"',;:=/\\#>~.-*%{}()\x1a\x0c\x80\xff"),
    *(b"\xff\xff\xff\x7f", b"\x7f\xff\xff\xff", b"\xff" * 8, bytes(4), bytes(8), b"\0\0\xc0\x7f"),
    *(b"\0\0\x80\x7f", b"\x7f\x80\0\0", b"\0\0\0\0\0\0\xf0\x7f", b"\0\1", b"\1\0", b"\xff\xfe"),
]


def _at(place, length):
    """Half of the places are near the start, where the headers are."""
    share = place / PLACES
    return int(length * (share if place % 2 else share**3))


def overwrite(content, place, piece):
    start = _at(place, len(content))
    return content[:start] + piece + content[start + len(piece) :]


def insert(content, place, piece):
    start = _at(place, len(content))
    return content[:start] + piece + content[start:]


def cut(content, place, piece):
    return content[: _at(place, len(content))] + piece


def swap_word(content, place, piece):
    word = WORD.search(content, _at(place, len(content)))
    return content[: word.start()] + piece + content[word.end() :] if word else content


def swap_everywhere(content, place, piece):
    word = WORD.search(content, _at(place, len(content)))
    return content.replace(word[0], piece, 200) if word else content


def swap_column(content, place, piece):
    """The same word of every line, from some line on."""
    lines = content.splitlines(keepends=True)
    first = _at(place, len(lines))
    for number, line in enumerate(lines[first : first + 200], first):
        if words := list(WORD.finditer(line)):
            word = words[place // 2 % len(words)]
            lines[number] = line[: word.start()] + piece + line[word.end() :]
    return b"".join(lines)


def repeat_lines(content, place, how):
    (count, times), lines = how, content.splitlines(keepends=True)
    first = _at(place, len(lines))
    lines[first : first + count] = lines[first : first + count] * times
    return b"".join(lines)


EDITS = [
    *((edit, BYTES) for edit in (overwrite, insert, cut)),
    *((edit, WORDS) for edit in (swap_word, swap_word, swap_everywhere, swap_column)),
    (repeat_lines, [(count, times) for count in (1, 2, 5, 50) for times in (0, 0, 2, 20)]),
]


def damaged(content, chance):
    edit, arguments = chance.choice(EDITS)
    return edit(content, chance.randrange(PLACES), chance.choice(arguments))
