package com.example.pricing;

import dev.graft.api.CommandException;

/** Fails a quote in a way that the servlet can tell from others. */
final class NoPriceException extends CommandException {
    NoPriceException(String sku) {
        super(sku + " has no price");
    }
}
