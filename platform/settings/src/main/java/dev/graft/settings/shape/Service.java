package dev.graft.settings.shape;

import static java.util.Objects.requireNonNull;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.settings.tree.Keys;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A plugin's command, strategy or config consumer, with the record that its class's signature names. */
public class Service implements Provider {
    /** What can name a command or a consumer. */
    public static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}_.-]*");

    /** What a service is, by its interface. */
    public enum Kind {
        COMMAND(Command.class),
        STRATEGY(Strategy.class),
        CONSUMER(ConfigConsumer.class);

        private final Class<?> api;

        Kind(Class<?> api) {
            this.api = api;
        }

        public Class<?> api() {
            return api;
        }

        @Override
        public String toString() {
            return Keys.of(name());
        }
    }

    private final Kind kind;
    private final Class<?> implementation;
    private final @Nullable Object service;
    private final String name;
    private final Class<?> type;
    private final Shape.Group parameters;
    private final boolean releases;

    /**
     * Reads a service.
     *
     * @param registeredAs its service property {@code graft.name}; null to go by its annotation
     * @throws IllegalArgumentException in words for the plugin's author, one line for each problem
     */
    public Service(Kind kind, Object service, @Nullable Object registeredAs) {
        this(kind, service.getClass(), service, registeredAs);
    }

    /** Reads a service from its class. Without an object it can only be described. */
    protected Service(Kind kind, Class<?> implementation, @Nullable Object service, @Nullable Object registeredAs) {
        this.kind = kind;
        this.service = service;
        this.implementation = implementation;
        String api = kind.api.getSimpleName();
        if (!kind.api.isAssignableFrom(implementation)) {
            throw new IllegalArgumentException("it holds its own copy of dev.graft.api; import the package instead");
        }
        List<Class<?>> arguments = Signatures.arguments(implementation, kind.api);
        if (arguments.isEmpty() || !arguments.get(arguments.size() - 1).isRecord()) {
            throw new IllegalArgumentException(
                    "%s does not say which record it takes; write a class that implements %s<%s>"
                            .formatted(
                                    implementation.isSynthetic()
                                            ? "a lambda registered as a " + api
                                            : implementation.getName(),
                                    api,
                                    kind == Kind.STRATEGY ? "YourInterface, YourRecord" : "YourRecord"));
        }
        Name annotation = implementation.getAnnotation(Name.class);
        this.name = Objects.toString(registeredAs, annotation == null ? "" : annotation.value());
        if (name.isEmpty()) {
            throw new IllegalArgumentException(
                    implementation.getName() + " needs a @Name, or the service property graft.name");
        }
        this.type = arguments.get(0);
        if (kind == Kind.STRATEGY && !type.isInterface()) {
            throw new IllegalArgumentException(
                    "the strategy " + name + " makes a " + type.getName() + ", which is not an interface");
        }
        this.parameters = Shapes.of(arguments.get(arguments.size() - 1).asSubclass(Record.class), kind == Kind.COMMAND);
        this.releases = service != null && kind == Kind.STRATEGY && overridesRelease(implementation);
    }

    private static boolean overridesRelease(Class<?> strategy) {
        try {
            return strategy.getMethod("release", Object.class).getDeclaringClass() != Strategy.class;
        } catch (NoSuchMethodException | LinkageError unknown) {
            return true;
        }
    }

    /** Refuses a name that a plugin may not use. */
    public final void checkName() {
        boolean strategy = kind == Kind.STRATEGY;
        if (!NAME.matcher(name).matches() || (strategy && name.contains("."))) {
            throw new IllegalArgumentException(
                    "\"" + name + "\" cannot name a " + kind + "; use letters, digits, - and _");
        }
        if (name.equals(strategy ? Shape.Choice.USE : "graft")) {
            throw new IllegalArgumentException("\"" + name + "\" cannot name a " + kind + "; that name is Graft's own");
        }
    }

    public Kind kind() {
        return kind;
    }

    @Override
    public Class<?> implementation() {
        return implementation;
    }

    /** Returns the interface that a strategy is for. */
    public Class<?> type() {
        return type;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String help() {
        Help help = implementation.getAnnotation(Help.class);
        return help == null ? "" : help.value();
    }

    @Override
    public Shape.Group parameters() {
        return parameters;
    }

    // In these, the record was bound to the shape that the service's own signature names.

    @SuppressWarnings("unchecked")
    public void run(Record options, Call call) throws Exception {
        ((Command<Record>) requireNonNull(service)).run(options, call);
    }

    @SuppressWarnings("unchecked")
    public void apply(Record settings) throws Exception {
        ((ConfigConsumer<Record>) requireNonNull(service)).apply(settings);
    }

    @Override
    @SuppressWarnings("unchecked")
    public Object create(Record given) throws Exception {
        Object made = ((Strategy<?, Record>) requireNonNull(service)).create(given);
        if (!type.isInstance(made)) {
            throw new IllegalArgumentException("its create method returned no " + type.getSimpleName());
        }
        return made;
    }

    @Override
    public boolean releases() {
        return releases;
    }

    @Override
    @SuppressWarnings("unchecked")
    public void release(Object made) {
        try {
            ((Strategy<Object, ?>) requireNonNull(service)).release(made);
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
