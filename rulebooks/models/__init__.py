from rulebooks.models.rulebooks import Amendment, Rulebook
from rulebooks.models.rules import (
    GuaranteedVolume,
    GuaranteedVolumes,
    LiquidityBands,
    MemberTerms,
    QuoteRule,
    SpotRule,
    TickException,
    TickRule,
    TradingRule,
    UsageRule,
    VolatilityRule,
    VolatilityThreshold,
)

__all__ = [
    "Amendment",
    "GuaranteedVolume",
    "GuaranteedVolumes",
    "LiquidityBands",
    "MemberTerms",
    "QuoteRule",
    "Rulebook",
    "SpotRule",
    "TickException",
    "TickRule",
    "TradingRule",
    "UsageRule",
    "VolatilityRule",
    "VolatilityThreshold",
]
