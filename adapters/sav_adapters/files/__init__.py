"""Reads election files, each in one parse, straight into an `Incidence`."""

from sav_adapters.files.reading import (
    FORMATS as FORMATS,
    ElectionFile as ElectionFile,
    read_election as read_election,
    read_file as read_file,
)
from sav_adapters.files.request import Request as Request, request_of as request_of
