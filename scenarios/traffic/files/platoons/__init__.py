"""A file of platoons that really drove: a row for each truck, with its platoon and perhaps its place."""

from .trucks import read_platoons as read_platoons
