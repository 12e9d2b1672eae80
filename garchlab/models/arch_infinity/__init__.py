"""What the LARCH, GQARCH and GARCH models share: a volatility that is driven by Mₜ = a + Σⱼ bⱼxₜ₋ⱼ."""
