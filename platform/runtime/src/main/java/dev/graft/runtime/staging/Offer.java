package dev.graft.runtime.staging;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.shape.Signatures;
import dev.graft.settings.tree.Keys;
import java.util.List;
import java.util.Objects;
import org.osgi.framework.ServiceReference;

/** A command, strategy or config consumer that an instance has registered, with the shape of its record. */
public final class Offer implements Provider {
    private static final String NAME_PROPERTY = "graft.name";

    /** What a service is, by its interface. */
    public enum Kind {
        COMMAND(Command.class),
        STRATEGY(Strategy.class),
        CONSUMER(ConfigConsumer.class);

        final Class<?> api;

        Kind(Class<?> api) {
            this.api = api;
        }

        @Override
        public String toString() {
            return Keys.of(name());
        }
    }

    private final Kind kind;
    private final Instance owner;
    private final Object service;
    private final String name;
    private final Class<?> type;
    private final Shape.Group parameters;

    /** @throws IllegalArgumentException in words for the plugin's author */
    Offer(Kind kind, Instance owner, ServiceReference<?> reference, Object service) {
        this.kind = kind;
        this.owner = owner;
        this.service = service;
        Class<?> implementation = service.getClass();
        String api = kind.api.getSimpleName();
        if (!kind.api.isInstance(service)) {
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
        this.name = name(reference, implementation);
        this.type = arguments.get(0);
        if (kind == Kind.STRATEGY && !type.isInterface()) {
            throw new IllegalArgumentException(
                    "the strategy " + name + " makes a " + type.getName() + ", which is not an interface");
        }
        this.parameters = Shapes.of(arguments.get(arguments.size() - 1).asSubclass(Record.class), kind == Kind.COMMAND);
    }

    private String name(ServiceReference<?> reference, Class<?> implementation) {
        Name annotation = implementation.getAnnotation(Name.class);
        String given =
                Objects.toString(reference.getProperty(NAME_PROPERTY), annotation == null ? "" : annotation.value());
        if (given.isEmpty()) {
            throw new IllegalArgumentException(
                    implementation.getName() + " needs a @Name, or the service property " + NAME_PROPERTY);
        }
        boolean strategy = kind == Kind.STRATEGY;
        if (!owner.isPlatform()
                && !given.matches(strategy ? "[\\p{L}\\p{N}][\\p{L}\\p{N}_-]*" : "[\\p{L}\\p{N}][\\p{L}\\p{N}_.-]*")) {
            throw new IllegalArgumentException(
                    "\"" + given + "\" cannot name a " + kind + "; use letters, digits, - and _");
        }
        if (!owner.isPlatform() && given.equals(strategy ? Shape.Choice.USE : "graft")) {
            throw new IllegalArgumentException(
                    "\"" + given + "\" cannot name a " + kind + "; that name is Graft's own");
        }
        return given;
    }

    public Kind kind() {
        return kind;
    }

    public Instance owner() {
        return owner;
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
        Help help = service.getClass().getAnnotation(Help.class);
        return help == null ? "" : help.value();
    }

    @Override
    public Shape.Group parameters() {
        return parameters;
    }

    // In these three, the record was bound to the shape that the service's own signature names.

    @SuppressWarnings("unchecked")
    public void run(Record options, Call call) throws Exception {
        ((Command<Record>) service).run(options, call);
    }

    @SuppressWarnings("unchecked")
    public void apply(Record settings) throws Exception {
        ((ConfigConsumer<Record>) service).apply(settings);
    }

    @Override
    @SuppressWarnings("unchecked")
    public Object create(Record given, Class<?> user) throws Exception {
        ClassLoader loader = owner.loader();
        Object made = PluginCode.call(loader, () -> ((Strategy<?, Record>) service).create(given));
        if (!type.isInstance(made)) {
            throw new IllegalArgumentException("its create method returned no " + type.getSimpleName());
        }
        return Objects.equals(user.getClassLoader(), loader) ? made : ContextProxy.around(made, type, loader);
    }
}
