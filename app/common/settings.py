"""Read the settings from environment variables that start with `VODOHIN_`."""

import ipaddress
import re
from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

_SITE = r"https?://[A-Za-z0-9.-]+(:[0-9]+)?"


class Settings(BaseSettings):
    """The settings of one installation: its address, its database and its workers."""

    model_config = SettingsConfigDict(env_prefix="VODOHIN_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    data_dir: Path = Field(default_factory=lambda: user_data_path("vodohin", appauthor=False))
    database_url: str | None = None
    public_url: str | None = None
    open_registration: bool = False
    workers: int = Field(default=1, ge=1, le=64)
    tile_url: str | None = None
    tile_attribution: str = "© OpenStreetMap contributors"

    @field_validator("public_url")
    @classmethod
    def _is_a_site_root(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/"):
            raise ValueError("must be a site's address with no path, like https://water.example")
        return f"{parts.scheme}://{parts.netloc.lower()}"

    @field_validator("tile_url")
    @classmethod
    def _is_a_tile_address(cls, url: str | None) -> str | None:
        has_places = url is None or all(place in url for place in ("{z}", "{x}", "{y}"))
        if not has_places or (url and not re.match(_SITE + "/", url)):
            raise ValueError("must be an address like https://tiles.example/{z}/{x}/{y}.png")
        return url

    @property
    def tile_origin(self) -> str | None:
        """The site that serves the street map's tiles, if the administrator has set one."""
        found = re.match(_SITE, self.tile_url or "")
        return found and found[0]

    @property
    def is_personal(self) -> bool:
        """Whether nobody but the user of this computer can reach the application."""
        on_sqlite = self.database_url is None or self.database_url.startswith("sqlite")
        return _is_loopback(self.host) and on_sqlite and self.public_url is None

    @property
    def base_url(self) -> str:
        """The address to put in links that are made outside a request."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return self.public_url or f"http://{f'[{host}]' if ':' in host else host}:{self.port}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
