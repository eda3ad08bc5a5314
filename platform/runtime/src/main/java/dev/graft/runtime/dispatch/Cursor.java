package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.routing.Reading;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.routing.Strategies;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Offer;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.flags.Usage;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.tree.SettingsException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where one call stands among the revisions: the routes that it has bound on, and what it holds of them. */
final class Cursor {
    private final Request request;
    private final Supplier<Routes> live;
    private final Consumer<Set<String>> onSecrets;
    private final Consumer<String> onUnfit;
    private final Lease lease = new Lease();
    private volatile Routes routes;
    private @Nullable Reading reading;
    private @Nullable Bound bound;
    private Catalog catalog;

    Cursor(Request request, Supplier<Routes> live, Consumer<Set<String>> onSecrets, Consumer<String> onUnfit) {
        this.onUnfit = onUnfit;
        this.request = request;
        this.live = live;
        this.onSecrets = onSecrets;
        this.routes = live.get();
        this.catalog = routes.strategies();
    }

    /**
     * Binds on the live routes. If a plugin that the call needs has just left or is restarting, it tries the next.
     *
     * @param sibling another run of the same sweep: the call then binds on that one's routes, or throws {@link Lease.Closed}
     */
    void open(@Nullable Cursor sibling) {
        while (true) {
            routes = sibling == null ? live.get() : sibling.routes;
            try {
                bind();
                return;
            } catch (Lease.Closed closed) {
                lease.keepOnly(Set.of());
                if (sibling != null) {
                    throw closed;
                }
                await(closed);
            } catch (SettingsException e) {
                throw Options.misuse(request, e.problems(), Set.of());
            } catch (IllegalArgumentException e) {
                throw new CallFailure(
                        CallFailure.Kind.USAGE, "the notes of the saved run are damaged: " + e.getMessage());
            }
        }
    }

    /** Returns when it is worth binding again. */
    void await(Lease.Closed closed) {
        if (closed.gate != null) {
            closed.gate.join();
        } else if (closed.instance.gate() == null && !isBehind()) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, closed.instance + " is not running");
        }
    }

    private void bind() {
        Reading found = Options.find(request, routes);
        if (found == null) {
            Map<String, Reading> known = request.verb() ? routes.verbs() : routes.commands();
            String unknown = request.verb() && request.name().startsWith("fleet ") && !known.containsKey("fleet status")
                    ? "the fleet's plugin does not run; graft plugin install extras/fleet installs it"
                    : CallFailure.unknown(request.verb() ? "verb" : "command", request.name(), known.keySet())
                            .detail();
            throw new CallFailure(
                    CallFailure.Kind.UNKNOWN,
                    unknown
                            + (routes.idle().isEmpty()
                                    ? ""
                                    : "\nstopped or failed plugins: " + String.join(", ", routes.idle())));
        }
        reading = found;
        catalog = routes.strategies();
        lease.take(found.offer().owner(), routes);
        if (!Flags.asksForHelp(request.arguments())) {
            Bound options = bind(found);
            if (options.value() == null) {
                throw Options.misuse(
                        request, options.report().problems(), options.report().missing());
            }
            bound = options;
        }
    }

    private Bound bind(Reading command) {
        Bound options = Options.bind(
                request, command, routes, catalog, provider -> lease.take(((Offer) provider).owner(), routes));
        if (!options.report().secretValues().isEmpty()) {
            onSecrets.accept(options.report().secretValues());
        }
        return options;
    }

    @SuppressWarnings("ReferenceEquality") // Comparing the tables' content would cost every call of latest.
    private boolean isBehind() {
        return live.get() != routes;
    }

    synchronized <O extends Record> O latest(O options) {
        if (isBehind()) {
            advance();
        }
        @SuppressWarnings("unchecked") // A record class is final, so this is the class of O.
        Class<O> type = (Class<O>) options.getClass();
        Record newest = options();
        return newest != null && type.isInstance(newest) ? type.cast(newest) : options;
    }

    private void advance() {
        Set<Instance> before = lease.owners();
        Catalog earlier = catalog;
        Routes from = routes;
        routes = live.get();
        Strategies newest = routes.strategies();
        // If the command's own plugin was swapped, only the old strategies implement the interfaces that it knows.
        catalog = type -> newest.providers(type).isEmpty() ? earlier.providers(type) : newest.providers(type);
        try {
            Bound next = bind(requireNonNull(reading));
            if (next.value() == null) {
                throw Options.misuse(
                        request, next.report().problems(), next.report().missing());
            }
            if (!next.print().equals(bound().print())) {
                bound = next;
            }
        } catch (Lease.Closed closed) {
            routes = closed.gate == null ? routes : from;
        } catch (SettingsException | CallFailure unfit) {
            onUnfit.accept("the call keeps its options, since revision %s does not fit it: %s"
                    .formatted(
                            routes.revision(),
                            String.valueOf(unfit.getMessage())
                                    .lines()
                                    .findFirst()
                                    .orElse("")));
        }
        Set<Instance> kept = new HashSet<>(Set.of(command().owner()));
        bound().providers().forEach(provider -> kept.add(((Offer) provider).owner()));
        before.stream().filter(owner -> !owner.isHalted()).forEach(kept::add);
        lease.keepOnly(kept);
        // Only the strategies in use are remembered, so that a call which follows for days pins no more.
        List<Offer> inUse = bound().providers().stream().map(Offer.class::cast).toList();
        catalog = type -> inUse.stream().filter(offer -> offer.type() == type).toList();
    }

    Offer command() {
        return requireNonNull(reading).offer();
    }

    /** Returns the options, or null if the caller asked for help. */
    @Nullable
    Record options() {
        return bound == null ? null : bound.value();
    }

    /** Returns the binding of the options, for a call that has not asked for help. */
    Bound bound() {
        return requireNonNull(bound);
    }

    String help() {
        return Usage.of(
                Options.invocation(request),
                requireNonNull(reading).help(),
                command().parameters(),
                catalog);
    }

    long revision() {
        return request.verb() ? live.get().revision() : routes.revision();
    }

    boolean uses(Instance instance) {
        return lease.uses(instance);
    }
}
