/** What a plugin needs to add a price rule: a strategy for {@link com.example.pricing.api.PriceRule}. */
@Export
@Version("1.0.0")
@NullMarked
package com.example.pricing.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
