"""Follows everything that looks like an ant from frame to frame, and finds what comes into view."""

import math
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from app.consensus.model import Floats, Ints
from app.vision.appearance import Appearance, place_ants, window
from app.vision.contrast import Image
from app.vision.finding import Finder
from app.vision.fitting import (
    FIT_SIZE,
    GAIN,
    VISIBLE,
    Template,
    adapt_all,
    fit_all,
)
from app.vision.suspicion import SuspicionParameters, risk_of_fits

# Where a poor fit is sought again: along the body, across it, and turned; in ant lengths.
_SEARCH_OFFSETS = np.array(
    [(0.35 * math.cos(angle), 0.25 * math.sin(angle), 0) for angle in np.arange(8) * math.pi / 4]
    + [
        (end * (1 - math.cos(turn)), -end * math.sin(turn), turn)  # about the head or the tail
        for end in (-0.33, 0.33)
        for turn in (-1.3, -0.6, 0.6, 1.3)
    ]
    + [(0.7, 0, 0), (-0.7, 0, 0), (0, 0, math.pi)]
)


@dataclass(frozen=True)
class FollowingParameters:
    """Gains are shares of an ant's template, and lengths are in ant lengths."""

    found_gain: float = 0.6  # a new track needs this much
    weak_gain: float = 0.2  # below this, nothing shows that the ant is there
    hidden_frames: float = 30  # how long a weak track goes on under other ants
    search_every: int = 4  # frames between searches for new ants
    first_spread: float = 0.04  # of a position around the expected one, until it is measured
    least_spread: float = 0.015
    adaptation: float = 0.15  # how quickly a template becomes its own ant's
    most_tracks: int = 6000
    suspicion: SuspicionParameters = SuspicionParameters()  # noqa: RUF009 (it is frozen)


class Seen(NamedTuple):
    """One frame's tracks. `suspicion` is the chance that each has just changed ant."""

    ids: Ints
    positions: Floats
    suspicion: Floats
    is_weak: NDArray[np.bool_]


@dataclass
class _LiveTracks:
    """A row each. `risk` is the chance of a change of ant that has been reported of late."""

    ids: Ints
    fits: Floats
    velocity: Floats
    templates: Template
    first_templates: Template
    usual_gain: Floats
    weak_frames: Floats
    risk: Floats

    def only(self, rows: NDArray[np.bool_]) -> Self:
        return type(self)(*(column[rows] for column in self._columns()))

    def plus(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(self._columns(), other._columns(), strict=True)))

    def _columns(self) -> list[NDArray[Any]]:
        return [getattr(self, field.name) for field in fields(self)]


class Follower:
    """Takes contrast images in order. Positions are the working image's."""

    def __init__(self, appearance: Appearance, parameters: FollowingParameters) -> None:
        self._parameters = parameters
        self._template, self._length = appearance.template, appearance.contrast.length
        self._window = window(self._length)
        self._offsets = _SEARCH_OFFSETS * (self._length, self._length, 1)
        self._cover = np.zeros(appearance.contrast.size[::-1], np.float32)
        self._spread = parameters.first_spread * self._length
        self._finder = Finder(self._template, self._length, self._cover, parameters.found_gain)
        self._next_id = self._frames = 0
        self._live = self._new_tracks(np.zeros((0, FIT_SIZE)), self._template[None][:0])

    def step(self, image: Image, listed: Floats | None = None) -> Seen:
        """`listed` are positions at which ants are known to be in this frame."""
        parameters = self._parameters
        risk, ids, first_new = self._follow(image), self._live.ids, self._next_id
        if listed is not None:
            self._start_listed(image, listed)
        if self._frames % parameters.search_every == 0:
            self._start_found(image)
        live = self._live
        positions, followed = live.fits[:, :2].copy(), live.ids.searchsorted(first_new)
        risk = risk[ids.searchsorted(live.ids[:followed])]
        if 0 < followed < len(positions):
            # Two ants that part may have shared one track, which then stays with either.
            apart = KDTree(positions[followed:]).query(positions[:followed])[0]
            risk = np.maximum(risk, parameters.suspicion.at_parting * (apart < 0.8 * self._length))
        risk = np.append(risk, np.zeros(len(positions) - followed))
        # Only a rise is news: ants that rest on each other for minutes are one doubt.
        suspicion = np.maximum(risk - live.risk, 0) / (1 - live.risk)
        live.risk = np.clip(live.risk, risk, 10 * risk + 0.02 * (live.fits[:, VISIBLE] < 0.9))
        is_lost = live.weak_frames > parameters.hidden_frames
        if is_lost.any():
            self._live = live.only(~is_lost)
        self._frames += 1
        return Seen(live.ids, positions, suspicion, live.fits[:, GAIN] < parameters.weak_gain)

    def _follow(self, image: Image) -> Floats:
        """Moves every track on to this image, and gives its risk of being on another ant."""
        parameters, live, length = self._parameters, self._live, self._length
        self._cover.fill(0)
        expected, fits = live.fits[:, :3] + live.velocity, np.zeros_like(live.fits)
        speed = np.hypot(live.velocity[:, 0], live.velocity[:, 1])
        spread = (self._spread + 0.25 * speed) * (1 + live.weak_frames / 10)
        spreads = spread[:, None] * (1, 0.7, 2.5 / length)
        fit_all(
            image,
            self._cover,
            live.templates,
            expected,
            spreads,
            live.usual_gain,
            self._offsets,
            fits,
        )
        gain, visible = fits[:, GAIN], fits[:, VISIBLE]
        move = fits[:, :3] - live.fits[:, :3]
        turn = (move[:, 2] + math.pi) % math.tau - math.pi
        move[:, 2] = (move[:, 2] + math.pi / 2) % math.pi - math.pi / 2  # a flip is no turn
        surprise = np.hypot(*(fits[:, :2] - expected[:, :2]).T)
        is_clear, is_weak = (
            (visible > 0.9) & (gain > 0.5),
            gain < parameters.weak_gain,
        )
        least = parameters.least_spread * length
        self._learn_spread(surprise[is_clear & (np.hypot(move[:, 0], move[:, 1]) > least)], least)
        misfit = visible * live.usual_gain - gain
        contrast = live.templates.sum(axis=(1, 2)) / self._template.sum()
        risk = risk_of_fits(
            fits, length, misfit, contrast, surprise, spread, turn, parameters.suspicion
        )
        live.fits = fits
        live.velocity += 0.6 * ~is_weak[:, None] * (move - live.velocity)
        live.velocity *= (0.9, 0.9, 0.4)
        live.usual_gain += 0.1 * is_clear * (np.minimum(gain, 1) - live.usual_gain)
        # A track that is weak in the open has lost its ant; under others it may only be hidden.
        live.weak_frames = is_weak * (live.weak_frames + 1 + 10 * (gain < 0) * visible)
        if self._frames % 3 == 0:
            rates = np.where((visible > 0.8) & (gain > 0.4), parameters.adaptation, 0)
            adapt_all(
                image, self._cover, live.templates, live.first_templates, self._window, fits, rates
            )
        return risk

    def _learn_spread(self, surprises: Floats, least: float) -> None:
        if len(surprises):
            typical = max(float(np.minimum(surprises, 3 * self._spread).mean()), least)
            self._spread += (1 - 0.98 ** len(surprises)) * (typical - self._spread)

    def _start_listed(self, image: Image, positions: Floats) -> None:
        if len(self._live.ids):
            apart = KDTree(self._live.fits[:, :2]).query(positions)[0]
            positions = positions[apart > 0.4 * self._length]
        fits, cover = place_ants(image, self._template, positions, self._length)
        self._cover += cover
        templates = self._finder.resize(image, fits)
        self._live = self._live.plus(self._new_tracks(fits, templates))

    def _start_found(self, image: Image) -> None:
        """Starts tracks wherever contrast is unexplained, and ends those that lay across ants."""
        for _ in range(3):  # a heap may be larger than one search reaches
            before = self._next_id
            for place in self._finder.places(image):
                live = self._live
                if len(live.ids) >= self._parameters.most_tracks:
                    return
                found = self._finder.explain(image, place, live.fits, live.templates)
                if len(found.fits) or len(found.replaced):
                    kept = live.only(~np.isin(live.ids, live.ids[found.replaced]))
                    self._live = kept.plus(self._new_tracks(found.fits, found.templates))
            if self._next_id == before:
                break

    def _new_tracks(self, fits: Floats, templates: Template) -> _LiveTracks:
        count, self._next_id = len(fits), self._next_id + len(fits)
        return _LiveTracks(
            ids=np.arange(self._next_id - count, self._next_id),
            fits=fits,
            velocity=np.zeros((count, 3)),
            templates=templates.copy(),
            first_templates=templates,
            usual_gain=np.full(count, 0.85),
            weak_frames=np.zeros(count),
            risk=np.zeros(count),
        )
