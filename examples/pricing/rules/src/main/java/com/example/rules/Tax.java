package com.example.rules;

import com.example.pricing.api.PriceRule;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import java.math.BigDecimal;
import org.osgi.service.component.annotations.Component;

@Component
@Name("tax")
@Help("Adds a percentage.")
public final class Tax implements Strategy<PriceRule, Tax.Parameters> {
    public record Parameters(@Default("20") @Range(min = 0) BigDecimal percent) {}

    @Override
    public PriceRule create(Parameters parameters) {
        BigDecimal factor = BigDecimal.ONE.add(parameters.percent().movePointLeft(2));
        return (total, quantity) -> total.multiply(factor);
    }
}
