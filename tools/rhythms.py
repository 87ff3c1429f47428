"""Simulated rhythms that are not walking, as one accelerometer feels them. Each draws its sizes at random."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

FS, SAMPLES = 50, 1500
TIME = np.arange(SAMPLES) / FS


def wander(rng: np.random.Generator, seconds: float) -> Any:
    """Smooth noise with an SD of 1."""
    noise = gaussian_filter1d(rng.normal(size=SAMPLES), seconds * FS, mode="wrap")
    return (noise - noise.mean()) / noise.std()


def angle(rng: np.random.Generator, slowest: float, fastest: float) -> Any:
    """The phase in radians of a rhythm between these frequencies, which is never quite steady."""
    return 2 * np.pi * np.cumsum(rng.uniform(slowest, fastest) * (1 + rng.uniform(0.01, 0.06) * wander(rng, 2))) / FS


def felt(rng: np.random.Generator, forward: Any, up: Any, pitch: Any) -> Any:
    """What a sensor reads that moves by `forward` and `up` metres, and tips by `pitch` degrees."""
    path = np.c_[forward, 0.003 * rng.random() * wander(rng, 0.2), up]
    push = np.gradient(np.gradient(path, axis=0), axis=0) * FS**2 + [0, 0, 9.81]
    tipped = Rotation.from_rotvec(np.outer(pitch, [0, 1, 0]), degrees=True)
    return tipped.inv().apply(push) + rng.normal(0, rng.uniform(0.02, 0.4), (SAMPLES, 3))


def pedal(rng: np.random.Generator) -> Any:
    """A foot or an ankle, going round with a crank."""
    crank, radius = angle(rng, 0.7, 1.7), rng.uniform(0.14, 0.18)
    pitch = rng.uniform(8, 28) * np.sin(crank + rng.uniform(0, 2 * np.pi))
    return felt(rng, radius * np.sin(crank), radius * np.cos(crank), pitch)


def saddle(rng: np.random.Generator) -> Any:
    """A cyclist's thigh, anywhere from the pocket to the knee."""
    thigh = rng.uniform(55, 80) + rng.uniform(15, 26) * np.sin(angle(rng, 0.7, 1.7))
    from_hip = rng.uniform(0.05, 0.4)
    return felt(rng, from_hip * np.sin(np.radians(thigh)), -from_hip * np.cos(np.radians(thigh)), -thigh)


def ride(rng: np.random.Generator) -> Any:
    """A seat in a vehicle: the road's bumps through a spring and a damper, with some braking and cornering."""
    ratio = np.fft.rfftfreq(SAMPLES, 1 / FS)[:, None] / rng.uniform(0.9, 2.2, 3)
    damping = 2j * rng.uniform(0.1, 0.45) * ratio
    response = ratio * (1 + damping) / (1 - ratio**2 + damping) / np.hypot(1, ratio / rng.uniform(2, 12))
    bumps = np.fft.irfft(response * np.fft.rfft(rng.normal(size=(SAMPLES, 3)), axis=0), axis=0)
    sizes = rng.uniform(0.25, 1.5) * np.r_[0.7 * rng.random(2) ** 2, 1]
    steering = rng.random() ** 2 * np.c_[wander(rng, 2), wander(rng, 2), 0 * TIME]
    return (
        bumps / bumps.std(axis=0) * sizes + steering + [0, 0, 9.81] + rng.normal(0, 0.15 * rng.random(), (SAMPLES, 3))
    )


def scrubbing(rng: np.random.Generator) -> Any:
    """A hand that goes quickly to and fro, as in brushing teeth or wiping."""
    phase = angle(rng, 2.5, 5.5)
    stroke = rng.uniform(1, 7) * (1 + 0.3 * wander(rng, 1)) * np.sin(phase) / (np.diff(phase).mean() * FS) ** 2
    slant = rng.uniform(0, 1)
    return felt(rng, stroke * np.cos(slant), stroke * np.sin(slant), rng.uniform(2, 20) * wander(rng, 2))


def rising(rng: np.random.Generator) -> Any:
    """A trunk or a thigh that rises from a chair, or from a squat, and sinks again."""
    phase = angle(rng, 0.2, 0.6)
    height = (1 + np.tanh((steep := rng.uniform(0.5, 2)) * np.sin(phase)) / np.tanh(steep)) / 2
    if rng.random() < 0.4:
        return felt(rng, 0.15 * height, 0.2 * height, rng.uniform(55, 90) * height)
    lean = rng.uniform(10, 45) * (4 * height * (1 - height) if rng.random() < 0.7 else 1 - height)
    return felt(rng, rng.uniform(0, 0.35) * height + 0.003 * lean, rng.uniform(0.25, 0.45) * height, lean)


RHYTHMS: list[Callable[[np.random.Generator], Any]] = [pedal, saddle, ride, scrubbing, rising]
