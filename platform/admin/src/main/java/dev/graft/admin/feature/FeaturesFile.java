package dev.graft.admin.feature;

import dev.graft.store.disk.Sha256;

/**
 * Where definitions come from.
 *
 * @param name as messages give it
 * @param base the folder that its relative paths start from; empty if it has none
 */
record FeaturesFile(String name, String text, String base) {
    private static final String SHIPPED = "<features name=\"graft-shipped\"";

    String sha() {
        return Sha256.of(text);
    }

    boolean isShipped() {
        return text.startsWith(SHIPPED);
    }
}
