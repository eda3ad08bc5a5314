package com.example.pricing.api;

import java.math.BigDecimal;
import org.osgi.annotation.versioning.ConsumerType;

/** One step from the list price to the quoted one. Calls use it concurrently. */
@ConsumerType
public interface PriceRule {
    /** Returns the new total for a number of items. The service rounds it after the last rule. */
    BigDecimal apply(BigDecimal total, int quantity);
}
