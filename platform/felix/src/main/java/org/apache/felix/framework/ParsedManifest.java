package org.apache.felix.framework;

import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.osgi.resource.Capability;
import org.osgi.resource.Requirement;
import org.osgi.resource.Resource;

/** What a bundle that is not installed would offer and need. */
@NullMarked
record ParsedManifest(List<? extends Capability> offers, List<? extends Requirement> needs) implements Resource {
    @Override
    public List<Capability> getCapabilities(@Nullable String namespace) {
        return offers.stream()
                .filter(one -> namespace == null || namespace.equals(one.getNamespace()))
                .map(Capability.class::cast)
                .toList();
    }

    @Override
    public List<Requirement> getRequirements(@Nullable String namespace) {
        return needs.stream()
                .filter(one -> namespace == null || namespace.equals(one.getNamespace()))
                .map(Requirement.class::cast)
                .toList();
    }
}
