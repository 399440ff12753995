"""Settings of the outside services that data are fetched from."""

from pydantic import Field, SecretStr

from hydromon.settings.group import SettingsGroup


class ServiceSettings(SettingsGroup):
    url: str
    timeout_seconds: float = Field(120, gt=0)
    attempts: int = Field(5, ge=1)
    pause_seconds: float = Field(0.5, ge=0, le=600)


class AnaSettings(ServiceSettings):
    url: str = "https://www.ana.gov.br/hidrowebservice/EstacoesTelemetricas"
    identifier: SecretStr | None = None
    password: SecretStr | None = None
    first_year: int = Field(1930, ge=1800)


class OnsSettings(ServiceSettings):
    url: str = "https://ons-aws-prod-opendata.s3.amazonaws.com/dataset/dados_hidrologicos_di"
    first_year: int = Field(2000, ge=2000)


class UsgsSettings(ServiceSettings):
    url: str = "https://api.waterdata.usgs.gov/ogcapi/v1"
    api_key: SecretStr | None = None
    first_year: int = Field(1900, ge=1800)


class IndexSettings(ServiceSettings):
    url: str = "https://psl.noaa.gov/data/correlation"
    files: dict[str, str] = Field(
        {"nino34": "nina34.anom.data", "tna": "tna.data", "tsa": "tsa.data"}
    )
