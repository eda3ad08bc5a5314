package dev.graft.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.api.CommandException;
import dev.graft.api.Commands;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.CommandAnswer;
import dev.graft.settings.bind.Maker;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.json.Json;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs commands, strategies and config consumers in a plain test, with no container. Settings and arguments go through
 * the parsers and the binder that the server uses. Relative paths start from the working folder.
 */
public final class Harness {
    private static final Path HERE = Path.of("").toAbsolutePath();

    private final List<Service> services;
    private final Map<Source, byte[]> files = new LinkedHashMap<>();
    private byte[] input = new byte[0];
    private Locale locale = Locale.ROOT;
    private final SharedStrategies shared = new SharedStrategies(Runnable::run);
    private final Map<Service, SharedStrategies.Lease> consumed = new HashMap<>();

    /**
     * What a command did.
     *
     * @param output its text, with {@code \n} at the ends of lines
     * @param result what it gave {@link Call#result}, as the object itself
     * @param reports the y values of each series that it reported
     * @param warnings what it gave {@link Call#warn}, in order
     */
    public record Ran(
            String output, @Nullable Object result, Map<String, List<Double>> reports, List<String> warnings) {}

    private Harness(List<Service> services) {
        this.services = new ArrayList<>(services);
    }

    /**
     * Makes a harness for {@link Command}, {@link Strategy} and {@link ConfigConsumer} objects that have a {@link Name}.
     *
     * @throws IllegalArgumentException if the server would reject one for its record
     */
    public static Harness of(Object... services) {
        return new Harness(Stream.of(services).flatMap(Harness::read).toList());
    }

    private static Stream<Service> read(Object object) {
        List<Service> services = Stream.of(Service.Kind.values())
                .filter(kind -> kind.api().isInstance(object))
                .map(kind -> new Service(kind, object, null))
                .toList();
        if (services.isEmpty()) {
            throw new IllegalArgumentException(
                    object.getClass().getName() + " is no command, strategy or config consumer");
        }
        services.forEach(Service::checkName);
        return services.stream();
    }

    /** Adds or replaces a settings file, by a path such as it would have below {@code config/}: {@code hello.ini}. */
    public Harness settings(String path, String text) {
        Slot slot = Slot.of(path)
                .orElseThrow(() -> new IllegalArgumentException(path + " is not the name of a settings file"));
        files.put(new Source(slot, path, "", HERE.toString()), text.getBytes(UTF_8));
        return this;
    }

    /** Sets the standard input of the runs that follow. */
    public Harness input(String text) {
        input = text.getBytes(UTF_8);
        return this;
    }

    /**
     * Sets what {@link Call#locale} returns in the runs that follow, which is at first {@link Locale#ROOT}.
     *
     * @since 1.1
     */
    public Harness locale(Locale callers) {
        locale = callers;
        return this;
    }

    /**
     * Gives each consumer its settings, and then runs a command on this thread.
     *
     * @throws IllegalArgumentException with the message that a user would get for bad settings or arguments
     * @throws Exception whatever the plugin's code throws
     */
    public Ran run(String command, String... arguments) throws Exception {
        apply();
        Service found = command(command);
        return run(found, layers(command), input, arguments);
    }

    private Ran run(Service command, List<Mapping> layers, byte[] in, String... arguments) throws Exception {
        RecordingCall call = new RecordingCall(in, locale);
        SharedStrategies.Lease lease = shared.new Lease();
        try {
            command.run(bind(command, lease, layers, arguments), call);
        } finally {
            lease.leave();
        }
        return call.ran();
    }

    /**
     * Returns what calls this harness's commands, for code that needs the service. Each failure is a
     * {@link CommandException}, as in the server.
     *
     * @since 1.1
     */
    public Commands commands() {
        return (name, options) -> {
            try {
                if (consumed.isEmpty()) {
                    apply();
                }
                List<Mapping> layers = new ArrayList<>(layers(name));
                layers.add(CommandAnswer.layer(options, HERE));
                Ran ran = run(command(name), layers, new byte[0]);
                return new CommandAnswer(ran.output(), Json.write(ran.result()));
            } catch (CommandException own) {
                throw own;
            } catch (Exception e) {
                throw new CommandException(PluginCode.reason(e), e);
            }
        };
    }

    /**
     * Adds commands, strategies or consumers, such as those that need {@link #commands} to be made.
     *
     * @since 1.1
     */
    public Harness add(Object... more) {
        Stream.of(more).flatMap(Harness::read).forEach(services::add);
        return this;
    }

    /**
     * Has the strategies release what the consumers hold and what {@link #create} has made. What only a run holds is
     * released when it ends.
     *
     * @since 1.1
     */
    public void release() {
        consumed.clear();
        shared.releaseAll(any -> true);
    }

    /** Gives each consumer its settings. It throws as {@link #run} does. */
    public void apply() throws Exception {
        for (Service service : services) {
            if (service.kind() == Service.Kind.CONSUMER) {
                SharedStrategies.Lease lease = shared.new Lease();
                service.apply(bind(service, lease, layers(service.name())));
                Optional.ofNullable(consumed.put(service, lease)).ifPresent(SharedStrategies.Lease::leave);
            }
        }
    }

    /** Makes a strategy from its own parameters, written as flags: {@code "--size", "5"}. It throws as {@link #run} does. */
    public <T> T create(Class<T> type, String name, String... arguments) throws Exception {
        Provider provider = providers(type).stream()
                .filter(strategy -> strategy.name().equals(name))
                .findFirst()
                .orElseThrow(() ->
                        new IllegalArgumentException("the harness has no " + type.getSimpleName() + " named " + name));
        SharedStrategies.Lease lease = shared.new Lease();
        Record parameters = bind(provider, lease, List.of(), arguments);
        return type.cast(lease.make(provider, parameters, List.of(provider, parameters)));
    }

    private Service command(String name) {
        return services.stream()
                .filter(service ->
                        service.kind() == Service.Kind.COMMAND && service.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("the harness has no command named " + name));
    }

    private List<Service> providers(Class<?> type) {
        return services.stream()
                .filter(service -> service.kind() == Service.Kind.STRATEGY && service.type() == type)
                .toList();
    }

    private List<Mapping> layers(String pid) {
        Effective effective = new Settings(HERE, List.of())
                .next(files.keySet(), Map.of(), Set.of(), source -> requireNonNull(files.get(source)))
                .of(pid);
        if (!effective.problems().isEmpty()) {
            throw new IllegalArgumentException(new SettingsException(effective.problems()).getMessage());
        }
        return effective.layers();
    }

    private Record bind(Provider service, Maker maker, List<Mapping> settings, String... arguments) {
        List<Mapping> layers = new ArrayList<>(settings);
        try {
            layers.add(Flags.parse(List.of(arguments), service.parameters(), this::providers, HERE));
        } catch (SettingsException e) {
            throw new IllegalArgumentException(e.getMessage());
        }
        BiPredicate<Integer, String> foreign = (layer, key) -> layer < settings.size()
                && services.stream()
                        .anyMatch(other -> other.kind() != Service.Kind.STRATEGY
                                && other.name().equals(service.name())
                                && other.parameters().field(key) != null);
        Bound bound =
                new Binding(layers, 0, this::providers, HERE, foreign, Map.of(), maker).bind(service.parameters());
        return Optional.ofNullable(bound.value())
                .orElseThrow(() -> new IllegalArgumentException(Stream.concat(
                                bound.report().problems().stream().map(Problem::toString),
                                bound.report().missing().stream().map(key -> "\"" + key + "\" is required"))
                        .collect(joining("\n"))));
    }
}
