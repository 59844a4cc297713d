from instruments.models.brokers import AllocationLine, Broker, BrokerAllocation, BrokerNumber
from instruments.models.master import Instrument, Issuer
from instruments.models.periods import StatusPeriod
from instruments.models.trading import (
    AboutInstrument,
    Delisting,
    EveningSuspension,
    Listing,
    Resumption,
    Suspension,
)

__all__ = [
    "AboutInstrument",
    "AllocationLine",
    "Broker",
    "BrokerAllocation",
    "BrokerNumber",
    "Delisting",
    "EveningSuspension",
    "Instrument",
    "Issuer",
    "Listing",
    "Resumption",
    "StatusPeriod",
    "Suspension",
]
