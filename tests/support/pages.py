"""What a page says, without a browser."""

import html
import re


def answer(page):
    """The sentences in the box at its top."""
    box = re.search(r'(?s)<div class="answer">(.*?)</div>', page.read_text("utf-8"))[1]
    return [" ".join(html.unescape(text).split()) for text in re.findall(r"(?s)<p>(.*?)</p>", box)]


def charts(page):
    """Each chart's figures in words, by its title."""
    found = re.findall(r"<title>([^<]*)</title>\s*<desc>([^<]*)", page.read_text("utf-8"))
    return {html.unescape(title): html.unescape(words) for title, words in found}


def words(page):
    """All its text, without its styles."""
    return html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", page.read_text("utf-8")))
