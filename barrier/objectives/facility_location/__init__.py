"""Facility location."""

from barrier.objectives.facility_location.objective import FacilityLocation

__all__ = ["FacilityLocation"]
