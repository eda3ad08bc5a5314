package dev.graft.runtime.plugin;

import static java.util.Objects.requireNonNullElse;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;

/** Whose classes one version can reach: those of the plugins that it is wired to, and of those that it has found by name. */
public final class Wiring {
    private final PluginInstance owner;
    private final Function<Bundle, @Nullable PluginInstance> others;
    private volatile Set<String> preferred = Set.of();
    private volatile @Nullable Map<PluginInstance, Boolean> fixedWires;
    private volatile Set<PluginInstance> needs;
    private final Set<PluginInstance> borrowed = ConcurrentHashMap.newKeySet();
    private volatile boolean checkedBefore;

    Wiring(PluginInstance owner, Function<Bundle, @Nullable PluginInstance> others) {
        this.owner = owner;
        this.others = others;
        this.needs = Set.of(owner);
    }

    Set<PluginInstance> needs() {
        return needs;
    }

    /**
     * Names the plugins to wire it to, wherever others would also do.
     *
     * @param known whether its jar has run before, so that these are all that it was wired to
     */
    public void prefer(Set<String> ids, boolean known) {
        preferred = ids;
        checkedBefore = known;
    }

    public Set<String> preferred() {
        return preferred;
    }

    public boolean wasCheckedBefore() {
        return checkedBefore;
    }

    /** Notes that it has got a class of another by name, which ties it to that as a wire would. Tells whether that is news. */
    public boolean borrow(PluginInstance lender) {
        if (lender.equals(owner) || !borrowed.add(lender)) {
            return false;
        }
        resolved();
        return true;
    }

    public Set<PluginInstance> borrowed() {
        return Collections.unmodifiableSet(borrowed);
    }

    public boolean prefers(@Nullable PluginInstance provider) {
        return provider != null && preferred.contains(provider.plugin().id());
    }

    /** Returns the plugins that it is wired to or has borrowed from, and for each whether it cannot do without it. */
    public Map<PluginInstance, Boolean> wires() {
        if (borrowed.isEmpty()) {
            return resolvedWires();
        }
        Map<PluginInstance, Boolean> wires = new HashMap<>(resolvedWires());
        // The framework does not keep a lender's classes for it, as it would over a wire.
        borrowed.forEach(lender -> wires.put(lender, true));
        return wires;
    }

    /** Returns those of its wires that the resolver has made. */
    public Map<PluginInstance, Boolean> resolvedWires() {
        Map<PluginInstance, Boolean> known = fixedWires;
        BundleWiring wiring = known == null ? owner.bundle().adapt(BundleWiring.class) : null;
        if (wiring == null) {
            return requireNonNullElse(known, Map.of());
        }
        Map<PluginInstance, Boolean> wires = new HashMap<>();
        for (BundleWire wire : requireNonNullElse(wiring.getRequiredWires(null), List.<BundleWire>of())) {
            PluginInstance provider = others.apply(wire.getProvider().getBundle());
            if (provider != null && !provider.equals(owner)) {
                wires.merge(provider, isMandatory(wire.getRequirement()), Boolean::logicalOr);
            }
        }
        boolean dynamic = requireNonNullElse(wiring.getRequirements(null), List.<BundleRequirement>of()).stream()
                .anyMatch(requirement -> requirement.getDirectives().containsValue("dynamic"));
        fixedWires = dynamic ? null : wires;
        return wires;
    }

    public static boolean isMandatory(BundleRequirement requirement) {
        Map<String, String> directives = requirement.getDirectives();
        return directives
                        .getOrDefault(Constants.RESOLUTION_DIRECTIVE, "mandatory")
                        .equals("mandatory")
                && directives
                        .getOrDefault(Constants.EFFECTIVE_DIRECTIVE, "resolve")
                        .equals("resolve");
    }

    /** Forgets its wires, since another bundle has had it wired anew, or has updated one that it is wired to. */
    public void rewired() {
        fixedWires = null;
    }

    /** Notes what it needs, once it is resolved. */
    public void resolved() {
        Set<PluginInstance> found = new HashSet<>();
        reach(found);
        needs = Set.copyOf(found);
    }

    private void reach(Set<PluginInstance> found) {
        if (found.add(owner)) {
            wires().keySet().forEach(provider -> provider.wiring().reach(found));
        }
    }
}
