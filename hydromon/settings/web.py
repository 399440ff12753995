"""Settings of the console and the API."""

from hydromon.settings.section import Section


class WebSettings(Section):
    public_bulletins: bool = False
