"""A station, as the store keeps it and the documents show it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Station:
    code: str
    name: str | None = None
    river: str | None = None
    basin: str | None = None
    state: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    drainage_area_km2: float | None = None

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def full_label(self) -> str:
        return f"{self.name} ({self.code})" if self.name else self.code

    @property
    def is_located(self) -> bool:
        return self.latitude is not None and self.longitude is not None
