package com.example.rules;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.example.pricing.api.PriceRule;
import dev.graft.testkit.Harness;
import java.math.BigDecimal;
import org.junit.jupiter.api.Test;

class BulkDiscountTest {
    @Test
    void beginsAtItsQuantity() throws Exception {
        PriceRule rule = Harness.of(new BulkDiscount()).create(PriceRule.class, "bulk", "--from", "3");
        assertEquals(new BigDecimal("10"), rule.apply(BigDecimal.TEN, 2));
        assertEquals(new BigDecimal("9.50"), rule.apply(BigDecimal.TEN, 3));
    }
}
