package dev.graft.settings.bind;

import dev.graft.settings.shape.Provider;
import dev.graft.settings.tree.Setting;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of binding a record.
 *
 * @param value the record; null if the report has a problem or a missing value
 * @param fingerprint the values and strategies that went into it: records with equal fingerprints are the same settings
 * @param made each strategy's object by its own fingerprint, for later bindings to reuse
 * @param chosen what each strategy's object was made from, by its identity
 * @param providers the strategies that are in use
 * @param choices the interfaces whose strategies were looked up
 * @param relative whether a default is a path that depends on the caller's folder
 * @param parts by key, the components that a call can take over: those without strategies, secrets or such paths
 */
public record Bound(
        @Nullable Record value,
        Report report,
        List<Object> fingerprint,
        Map<List<Object>, Object> made,
        Map<Object, Chosen> chosen,
        Set<Provider> providers,
        Set<Class<?>> choices,
        boolean relative,
        Map<String, Part> parts) {
    /** One component of the record. */
    public record Part(Object value, List<Object> fingerprint, List<Setting> settings) {}

    /** A strategy with its parameters. */
    public record Chosen(Provider provider, Record parameters) {}
}
