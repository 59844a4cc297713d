from instruments.models.base import AboutInstrument
from instruments.models.bonds import BondTerms, CouponReset, Maturity, PriceCorrection, TermsLine, TermsUpdate
from instruments.models.brokers import AllocationLine, Broker, BrokerAllocation, BrokerNumber
from instruments.models.lists import InstrumentLine, InstrumentList, IssuerLine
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
from instruments.models.status_changes import Delisting, EveningSuspension, Listing, Resumption, Suspension
from instruments.models.upgrades import PendingUpgrade, Upgrade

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
    "IssuerLine",
    "Listing",
    "Maturity",
    "NewIssue",
    "PendingUpgrade",
    "PriceCorrection",
    "Resumption",
    "Revocation",
    "StatusPeriod",
    "Suspension",
    "TermsLine",
    "TermsUpdate",
    "Upgrade",
]
