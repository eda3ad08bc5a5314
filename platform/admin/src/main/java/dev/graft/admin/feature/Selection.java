package dev.graft.admin.feature;

import dev.graft.api.CommandException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The features that belong in a revision: those asked for, what they need, and the conditional parts that hold. */
final class Selection {
    private final Map<String, Definition> chosen = new LinkedHashMap<>();
    private final Set<String> begun = new HashSet<>();
    private final Map<String, Set<String>> parts = new HashMap<>();
    private final Lookup lookup;

    /** What a selection is made from. */
    interface Lookup {
        /** Returns the definition for a reference, which another feature holds unless {@code user} is null. */
        Definition find(Definition.Reference wanted, @Nullable Definition user);

        /** Tells whether a feature's optional one is needed. */
        boolean wants(Definition user, String optional);

        /** Tells whether a condition holds by what the server has, whichever features are installed. */
        boolean holds(String condition);
    }

    Selection(Collection<Definition.Reference> asked, Lookup lookup) {
        this.lookup = lookup;
        asked.forEach(wanted -> add(wanted, null));
        for (int known = 0; known < chosen.size(); ) {
            known = chosen.size();
            List.copyOf(chosen.values()).stream()
                    .flatMap(feature -> feature.conditionals().stream())
                    .filter(part -> part.conditions().stream().allMatch(this::holds))
                    .toList()
                    .forEach(this::add);
        }
    }

    private boolean holds(String condition) {
        if (condition.startsWith("!")) {
            return !holds(condition.substring(1));
        }
        Definition.Reference wanted = Definition.Reference.of(condition);
        Definition present = chosen.get(wanted.name());
        return (present != null && admits(wanted, present)) || lookup.holds(condition);
    }

    static boolean admits(Definition.Reference wanted, Definition present) {
        return present.file().isShipped() || wanted.admits(present.version());
    }

    private void add(Definition.Reference wanted, @Nullable Definition user) {
        Definition present = chosen.get(wanted.name());
        if (present == null) {
            add(lookup.find(wanted, user));
        } else if (!admits(wanted, present)) {
            throw new CommandException(
                    "%s needs the feature %s, and %s is needed too; only one version of a feature can be installed"
                            .formatted(user == null ? "the command" : user.name(), wanted, present.version()));
        }
    }

    /** A feature comes after those that it needs, so that its bundles start later and its defaults lie higher. */
    private void add(Definition feature) {
        if (feature.isBuiltIn() || !begun.add(feature.name())) {
            return;
        }
        for (Definition.Reference needed : feature.references()) {
            if (!needed.optional() || lookup.wants(feature, needed.name())) {
                parts.computeIfAbsent(feature.name(), absent -> new TreeSet<>()).add(needed.name());
                add(needed, feature);
            }
        }
        chosen.put(feature.name(), feature);
    }

    Map<String, Definition> chosen() {
        return chosen;
    }

    /** Returns the names of the features that one has brought in. */
    Set<String> partsOf(String name) {
        return parts.getOrDefault(name, Set.of());
    }
}
