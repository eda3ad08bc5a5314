package dev.graft.runtime.plan;

import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.util.function.UnaryOperator;
import org.osgi.framework.Constants;

/**
 * What a jar's manifest says about how it is swapped.
 *
 * @param host the name of the bundle that it is a fragment of; empty if it is none
 * @param mustRestart whether two versions of the plugin cannot run at once
 */
public record SwapTraits(String host, boolean mustRestart) {
    public static final SwapTraits NONE = new SwapTraits("", false);

    /** Reads them from the headers, of which one that is absent is empty. */
    public static SwapTraits of(Plugin plugin, UnaryOperator<String> header) {
        String mode = header.apply(Jars.SWAP);
        boolean restarts = mode.isEmpty()
                ? header.apply(Constants.BUNDLE_SYMBOLICNAME).matches(".*;\\s*singleton\\s*:=\\s*\"?true.*")
                        || !Jars.usesApi(header)
                : mode.equals("restart");
        return new SwapTraits(
                header.apply(Constants.FRAGMENT_HOST).split(";", 2)[0].strip(), restarts && !plugin.library());
    }
}
