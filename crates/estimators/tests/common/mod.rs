use heatbem_estimators::Indicators;

/// η^x, η^t, ζ^x and ζ^t.
pub fn vectors(indicators: &Indicators) -> [&[f64]; 4] {
    [indicators.eta_x(), indicators.eta_t(), indicators.zeta_x(), indicators.zeta_t()]
}
