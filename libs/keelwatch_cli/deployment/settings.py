"""deploy.toml: what differs from one server to the next."""

from importlib.metadata import version
from ipaddress import IPv4Address
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from keelwatch.settings import Format, Settings, repeated


def own_image() -> str:
    return f"keelwatch:{version('keelwatch').replace('+', '-')}"


def _address(text: str) -> str:
    host, _, port = text.rpartition(":")
    try:
        if 0 < int(port) < 65536:
            return f"{IPv4Address(host)}:{int(port)}"
    except ValueError:
        pass
    raise ValueError(f"'{text}' is not ADDRESS:PORT. Write it like 127.0.0.1:8080")


def reachable(address: str) -> str:
    """Where the host itself finds what listens on this address."""
    return address.replace("0.0.0.0:", "127.0.0.1:") if address.startswith("0.") else address


Address = Annotated[str, AfterValidator(_address)]
Image = Annotated[str, Field(pattern=r"^\w[\w.:/@-]*$")]
Port = Annotated[int, Field(ge=1, le=65535)]


class Addresses(Settings):
    bridge: Address = "127.0.0.1:8080"
    grafana: Address = "127.0.0.1:3000"
    prometheus: Address = "127.0.0.1:9090"
    nats: Address = "127.0.0.1:4222"
    instruments: IPv4Address = IPv4Address("0.0.0.0")

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if twice := repeated([self.bridge, self.grafana, self.prometheus, self.nats]):
            raise ValueError(f"{twice} is used twice. Give each its own port")
        return self


class Metrics(Settings):
    keep_days: int = Field(default=90, ge=1)
    keep_mb: int = Field(default=2000, ge=100)


class Images(Settings):
    nats: Image = "nats:2.15.1-alpine"  # the health check needs Alpine's shell and wget
    prometheus: Image = "prom/prometheus:v3.5.0"
    grafana: Image = "grafana/grafana:12.0.2"


class Extras(Settings):
    memory_mb: int | None = Field(default=None, ge=64)
    devices: tuple[str, ...] = ()
    tcp_ports: tuple[Port, ...] = ()
    udp_ports: tuple[Port, ...] = ()


class DeploySettings(Settings):
    format: Format = 1
    addresses: Addresses = Field(default_factory=Addresses)
    metrics: Metrics = Field(default_factory=Metrics)
    images: Images = Field(default_factory=Images)
    containers: dict[str, Extras] = Field(default_factory=dict)
