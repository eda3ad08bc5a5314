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
@Name("bulk")
@Help("Takes a percentage off large orders.")
public final class BulkDiscount implements Strategy<PriceRule, BulkDiscount.Parameters> {
    public record Parameters(
            @Default("10") @Range(min = 1) int from,
            @Default("5") @Range(min = 0, max = 100) BigDecimal percent) {}

    @Override
    public PriceRule create(Parameters parameters) {
        BigDecimal factor = BigDecimal.ONE.subtract(parameters.percent().movePointLeft(2));
        return (total, quantity) -> quantity >= parameters.from() ? total.multiply(factor) : total;
    }
}
