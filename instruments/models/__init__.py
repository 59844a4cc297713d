from instruments.models.bonds import BondTerms, CouponReset, Maturity, PriceCorrection, TermsUpdate
from instruments.models.brokers import AllocationLine, Broker, BrokerAllocation, BrokerNumber
from instruments.models.lists import InstrumentLine, InstrumentList
from instruments.models.master import Instrument, Issuer
from instruments.models.notices import (
    BuyBack,
    DelistingOnApplication,
    EarlyCall,
    FreeNotice,
    NewIssue,
    Revocation,
)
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
    "BondTerms",
    "Broker",
    "BrokerAllocation",
    "BrokerNumber",
    "BuyBack",
    "CouponReset",
    "Delisting",
    "DelistingOnApplication",
    "EarlyCall",
    "EveningSuspension",
    "FreeNotice",
    "Instrument",
    "InstrumentLine",
    "InstrumentList",
    "Issuer",
    "Listing",
    "Maturity",
    "NewIssue",
    "PriceCorrection",
    "Resumption",
    "Revocation",
    "StatusPeriod",
    "Suspension",
    "TermsUpdate",
]
