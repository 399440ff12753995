"""A hydrologist's own words in a bulletin, as the store keeps them and the documents show them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Commentary:
    texts: dict[str, str] = field(default_factory=dict)
    """By language. A blank line parts paragraphs."""
    signature: str = ""

    def __bool__(self) -> bool:
        return bool(self.texts or self.signature)

    def in_language(self, language: str) -> tuple[str, list[str]]:
        """A language and the paragraphs in it: the one asked for or, sooner than none, another."""
        written = language if language in self.texts else min(self.texts, default=language)
        return written, list(filter(None, self.texts.get(written, "").split("\n\n")))
