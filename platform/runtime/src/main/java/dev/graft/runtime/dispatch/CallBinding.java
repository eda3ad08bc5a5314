package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Request;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.routing.StrategyCatalog;
import dev.graft.runtime.tally.Tally;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.flags.Usage;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Translator;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where one call stands among the revisions: the routes that it has bound on, and what it holds of them. */
final class CallBinding {
    private final Request request;
    private final String counted;
    private final CallContext context;
    private final Supplier<RoutingTable> live;
    private final Caller caller;
    private final @Nullable CallSource source;
    private final Consumer<Set<String>> onSecrets;
    private final Consumer<String> onUnfit;
    private final HeldPlugins heldPlugins;
    private CallStrategies strategies;
    private volatile long begun = System.nanoTime();
    private volatile RoutingTable routes;
    private @Nullable BoundService service;
    private @Nullable Bound bound;
    private Catalog catalog;
    private volatile @Nullable Tally tally;

    /** @param counted the name of its tally */
    CallBinding(
            Request request,
            String counted,
            CallContext context,
            Caller caller,
            @Nullable CallSource source,
            Consumer<Set<String>> onSecrets,
            Consumer<String> onUnfit) {
        this.onUnfit = onUnfit;
        this.request = request;
        this.counted = counted;
        this.context = context;
        this.live = context.live();
        this.caller = caller;
        this.source = source;
        this.heldPlugins = new HeldPlugins(source, context.running());
        this.strategies = newStrategies();
        this.onSecrets = onSecrets;
        this.routes = live.get();
        this.catalog = routes.strategies();
    }

    /**
     * Binds on the live routes. If a plugin that the call needs has just left or is restarting, it tries the next.
     *
     * @param sibling another run of the same sweep: the call then binds on that one's routes, or throws {@link HeldPlugins.Closed}
     */
    void open(@Nullable CallBinding sibling) {
        RoutingTable fixed = sibling != null ? sibling.routes : source == null ? null : source.routes();
        while (true) {
            begun = System.nanoTime();
            routes = fixed == null ? live.get() : fixed;
            try {
                bind(fixed != null);
                return;
            } catch (HeldPlugins.Closed closed) {
                release();
                if (sibling != null) {
                    throw closed;
                } else if (isTrial()) {
                    throw new CallFailure(CallFailure.Kind.UNAVAILABLE, closed.instance + " is not running");
                }
                await(closed);
                fixed = null;
            } catch (SettingsException e) {
                throw OptionBinding.misuse(request, e.problems(), Set.of());
            }
        }
    }

    private CallStrategies newStrategies() {
        return new CallStrategies(context, owner -> heldPlugins.take(owner, routes));
    }

    /** Lets go of all that it holds. */
    synchronized void release() {
        heldPlugins.keepOnly(Set.of());
        strategies.release();
    }

    /** Returns when it is worth binding again. */
    void await(HeldPlugins.Closed closed) {
        if (closed.instance.isDormant() && (source == null || !context.running().isAwaitedThread())) {
            context.wake().accept(closed.instance);
        }
        if (closed.gate != null) {
            caller.waiting(true);
            try {
                if (source == null) {
                    closed.gate.join();
                } else {
                    source.await(closed.gate);
                }
            } finally {
                caller.waiting(false);
            }
        } else if (closed.instance.gate() == null && !isBehind()) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, closed.instance + " is not running");
        }
    }

    private void bind(boolean fixed) {
        BoundService found = OptionBinding.find(request, routes);
        if (found == null) {
            throw unknown();
        }
        service = found;
        catalog = routes.strategies();
        if (found.offer().owner().isDormant() && Flags.asksForHelp(request.arguments())) {
            return;
        }
        heldPlugins.take(found.offer().owner(), routes);
        // A change may have come and gone since the routes were read, and made the command's component anew.
        if (isBehind() && (!fixed || !found.offer().isRegistered())) {
            throw new HeldPlugins.Closed(found.offer().owner(), null);
        }
        if (!Flags.asksForHelp(request.arguments())) {
            findTally(found);
            Bound options = bind(found, strategies);
            if (options.value() == null) {
                throw OptionBinding.misuse(
                        request, options.report().problems(), options.report().missing());
            }
            bound = options;
        }
    }

    /** A call from outside waits rather than meet a version that has failed its probation. */
    private void findTally(BoundService found) {
        if (request.verb() || isTrial()) {
            return;
        }
        Tally own = context.tallies().of(counted);
        CompletableFuture<Void> undoing = own.hold();
        if (source == null && undoing != null) {
            throw new HeldPlugins.Closed(found.offer().owner(), undoing);
        } else if (source != null && source.outer() != null) {
            own.calledWithin();
        }
        tally = own;
    }

    /** Counts its end. Only the plugin's own failures and timeouts count against it, and no refusal counts at all. */
    void count(@Nullable CallFailure failure) {
        Tally own = tally;
        if (own == null) {
            return;
        }
        tally = null;
        if (failure == null || failure.kind() == CallFailure.Kind.FAILED) {
            own.served();
        } else if (failure.kind() == CallFailure.Kind.CRASHED || failure.kind() == CallFailure.Kind.TIMED_OUT) {
            own.failed(failure.detail());
        } else if (!strategies.crash().isEmpty()) {
            own.failed(strategies.crash());
        }
    }

    boolean isTrial() {
        return source != null && source.trial();
    }

    private CallFailure unknown() {
        Set<String> known = (request.verb() ? routes.verbs() : routes.commands()).keySet();
        // The verbs that an extra brings begin with its name.
        String group = request.name().split(" ", 2)[0];
        boolean extra = request.verb()
                && Slot.isName(group)
                && known.stream().noneMatch(verb -> verb.startsWith(group + " "))
                && request.name().contains(" ")
                && Files.isDirectory(context.extras().resolve(group));
        String unknown = extra
                ? "the " + group + "'s plugin does not run; graft plugin install extras/" + group + " installs it"
                : CallFailure.unknown(request.verb() ? "verb" : "command", request.name(), known)
                        .detail();
        return new CallFailure(
                CallFailure.Kind.UNKNOWN,
                unknown
                        + (routes.idle().isEmpty()
                                ? ""
                                : "\nstopped or failed plugins: " + String.join(", ", routes.idle())));
    }

    private Bound bind(BoundService command, CallStrategies maker) {
        if (!maker.join(requireNonNullElse(OptionBinding.find(request, routes), command))) {
            throw new HeldPlugins.Closed(command.offer().owner(), null);
        }
        Bound options = OptionBinding.bind(request, command, routes, catalog, maker);
        maker.throwIfOverdue();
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
        if (isBehind() && !owners().isEmpty() && !isTrial()) {
            advance();
        }
        @SuppressWarnings("unchecked") // A record class is final, so this is the class of O.
        Class<O> type = (Class<O>) options.getClass();
        Record newest = options();
        return newest != null && type.isInstance(newest) ? type.cast(newest) : options;
    }

    private void advance() {
        Set<PluginInstance> before = heldPlugins.owners();
        Catalog earlier = catalog;
        RoutingTable from = routes;
        routes = live.get();
        StrategyCatalog newest = routes.strategies();
        // If the command's own plugin was swapped, only the old strategies implement the interfaces that it knows.
        catalog = type -> newest.providers(type).isEmpty() ? earlier.providers(type) : newest.providers(type);
        CallStrategies spare = newStrategies();
        try {
            Bound next = bind(requireNonNull(service), spare);
            if (next.value() == null) {
                throw OptionBinding.misuse(
                        request, next.report().problems(), next.report().missing());
            }
            if (!next.fingerprint().equals(bound().fingerprint())) {
                bound = next;
                CallStrategies former = strategies;
                strategies = spare;
                spare = former;
            }
        } catch (HeldPlugins.Closed closed) {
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
        spare.release();
        Set<PluginInstance> kept = new HashSet<>(Set.of(command().owner()));
        bound().providers().forEach(provider -> kept.add(((OfferedService) provider).owner()));
        before.stream().filter(owner -> !owner.isHalted()).forEach(kept::add);
        heldPlugins.keepOnly(kept);
        // Only the strategies in use are remembered, so that a call which follows for days pins no more.
        List<OfferedService> inUse =
                bound().providers().stream().map(OfferedService.class::cast).toList();
        catalog = type -> inUse.stream().filter(offer -> offer.type() == type).toList();
    }

    public OfferedService command() {
        return requireNonNull(service).offer();
    }

    /** Returns the options, or null if the caller asked for help. */
    @Nullable
    Record options() {
        return bound == null ? null : bound.value();
    }

    /** Returns the binding of the options, for a call that has not asked for help. */
    public Bound bound() {
        return requireNonNull(bound);
    }

    /** Returns what is doubtful in the values that came with the call. Whoever changed the settings has heard the rest. */
    List<String> ownWarnings() {
        List<Problem> all = bound().report().warnings();
        return all.isEmpty() || request.verb()
                ? List.of()
                : all.stream()
                        .filter(warning -> !requireNonNull(service).warnings().contains(warning))
                        .map(warning ->
                                OptionBinding.isFromCall(warning, request) ? warning.message() : warning.toString())
                        .distinct()
                        .toList();
    }

    String help() {
        Translator translator = routes.translator(request.languages());
        return Usage.of(
                OptionBinding.invocation(request),
                requireNonNull(service).help(translator),
                command().parameters(),
                catalog,
                translator);
    }

    public long revision() {
        return request.verb() ? live.get().revision() : routes.revision();
    }

    Set<PluginInstance> owners() {
        return heldPlugins.owners();
    }

    long begun() {
        return begun;
    }

    RoutingTable routes() {
        return routes;
    }
}
