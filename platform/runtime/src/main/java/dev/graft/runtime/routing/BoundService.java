package dev.graft.runtime.routing;

import dev.graft.runtime.Routes;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.Maker;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Translator;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Problem;
import dev.graft.store.revision.Plugin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One command or consumer, with its record as the settings alone bind it. It is equal only to itself. */
public final class BoundService implements Routes.Route {
    private final OfferedService offer;
    private final List<Mapping> layers;
    private final Path directory;
    private final BiPredicate<Integer, String> foreign;
    private final Bound bound;
    private final SharedStrategies.Lease lease;
    private final List<Mapping> arguments;
    private final @Nullable BoundService command;
    private final Set<Class<?>> choices = new HashSet<>();
    private final Set<Problem> warnings = new LinkedHashSet<>();
    final List<Problem> problems = new ArrayList<>();

    /** The lease is the binding's maker. */
    BoundService(OfferedService offer, Binding binding, SharedStrategies.Lease lease) {
        this.lease = lease;
        this.offer = offer;
        this.bound = binding.bind(offer.parameters());
        // The catalog and the earlier strategies are not kept: a reading outlives them, and would pin their plugins.
        this.layers = binding.layers();
        this.directory = binding.directory();
        this.foreign = binding.foreign();
        this.arguments = List.of();
        this.command = null;
    }

    /** Makes an alias of a command. */
    BoundService(BoundService command, List<Mapping> arguments, Catalog catalog, SharedStrategies.Lease lease) {
        this.lease = lease;
        this.offer = command.offer;
        this.arguments =
                Stream.concat(command.arguments.stream(), arguments.stream()).toList();
        this.bound = command.with(this.arguments, catalog, lease);
        this.layers = command.layers;
        this.directory = command.directory;
        this.foreign = command.foreign;

        this.command = command;
    }

    /** Takes in what a binding of its record has found. */
    void note(Bound found, Secrets secrets) {
        choices.addAll(found.choices());
        problems.addAll(found.report().problems());
        warnings.addAll(found.report().warnings());
        found.report().secretKeys().forEach(key -> secrets.learnKey(offer.name(), key));
        secrets.learnValues(found.report().secretValues());
    }

    /** Tells whether the two have the same strategies for each interface that this looks up. */
    boolean hasSameStrategiesIn(StrategyCatalog one, StrategyCatalog other) {
        return choices.stream().allMatch(type -> one.providers(type).equals(other.providers(type)));
    }

    /** Returns what is doubtful in its settings, those of profiles that are not active included. */
    public Set<Problem> warnings() {
        return Collections.unmodifiableSet(warnings);
    }

    boolean isAliasOf(BoundService other) {
        return other.equals(command);
    }

    @Override
    public String help(Translator translator) {
        String help = translator.help(offer);
        return command == null ? help : ("An alias of " + offer.name() + ". " + help).strip();
    }

    @Override
    public List<Mapping> above(List<Mapping> settings) {
        return arguments.isEmpty()
                ? settings
                : Stream.concat(settings.stream(), arguments.stream()).toList();
    }

    @Override
    public Plugin plugin() {
        return offer.owner().plugin();
    }

    @Override
    public OfferedService offer() {
        return offer;
    }

    @Override
    public Bound bound() {
        return bound;
    }

    /** Returns what holds the objects in its record that must be released. */
    public SharedStrategies.Lease lease() {
        return lease;
    }

    /** Returns the owners of the strategies in its record. */
    public Stream<PluginInstance> providers() {
        return bound.providers().stream().map(provider -> ((OfferedService) provider).owner());
    }

    /** Describes the strategies in its record that do not fit their interfaces, other than those that did not before. */
    List<String> misfitsSince(@Nullable BoundService earlier) {
        Set<String> found = misfits();
        if (earlier != null && !found.isEmpty()) {
            found.removeAll(earlier.misfits());
        }
        return found.stream()
                .map(misfit -> misfit + "; install builds that fit together, or choose another strategy")
                .toList();
    }

    private Set<String> misfits() {
        Set<String> found = new TreeSet<>();
        bound.chosen().forEach((made, chosen) -> {
            OfferedService strategy = (OfferedService) chosen.provider();
            strategy.missingMethods(made)
                    .forEach(method -> found.add("the strategy \"%s\" of %s lacks the method %s of %s"
                            .formatted(
                                    strategy.name(),
                                    strategy.owner().plugin().name(),
                                    method,
                                    strategy.type().getName())));
        });
        return found;
    }

    /** Binds the record with more layers above the settings, reusing the strategies that they leave alone. */
    public Bound with(List<Mapping> more, Catalog catalog, Maker maker) {
        List<Mapping> all = Stream.concat(layers.stream(), more.stream()).toList();
        return new Binding(all, layers.size(), catalog, directory, foreign, bound.made(), maker)
                .bind(offer.parameters());
    }
}
