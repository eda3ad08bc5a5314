package dev.graft.runtime.plugin;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.shape.Service;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.ServiceReference;
import org.slf4j.LoggerFactory;

/** A command, strategy or config consumer that an instance has registered. */
public final class OfferedService extends Service {
    private final PluginInstance owner;
    private final @Nullable ServiceReference<?> reference;

    /** @throws IllegalArgumentException in words for the plugin's author */
    public OfferedService(Kind kind, PluginInstance owner, ServiceReference<?> reference, Object service) {
        super(kind, service, reference.getProperty("graft.name"));
        this.owner = owner;
        this.reference = reference;
        if (!owner.offersVerbs()) {
            checkName();
        }
    }

    /** Describes a service of a dormant instance. */
    public OfferedService(Kind kind, PluginInstance owner, Class<?> implementation, @Nullable String name) {
        super(kind, implementation, null, name);
        this.owner = owner;
        this.reference = null;
    }

    public PluginInstance owner() {
        return owner;
    }

    public ServiceReference<?> reference() {
        return requireNonNull(reference);
    }

    /** Tells whether it is registered, and so has an object that can be used. */
    public boolean isRegistered() {
        return reference != null && reference.getBundle() != null;
    }

    @Override
    public boolean isDormant() {
        return reference == null;
    }

    @Override
    public Object create(Record given) throws Exception {
        return PluginCode.call(owner.loader(), () -> super.create(given));
    }

    @Override
    public Object handTo(Object made, Class<?> user) {
        ClassLoader loader = owner.loader();
        return Objects.equals(user.getClassLoader(), loader) ? made : ContextProxy.around(made, type(), loader);
    }

    @Override
    public void release(Object made) {
        String failure = Task.attempt(() -> PluginCode.call(owner.loader(), () -> {
            super.release(made);
            return made;
        }));
        if (!failure.isEmpty()) {
            LoggerFactory.getLogger("graft")
                    .warn("the strategy {} of {} has failed to release its object: {}", name(), owner, failure);
        }
    }

    /** Names the methods of its interface that an object of this strategy lacks, since it was compiled against another. */
    public List<String> missingMethods(Object handed) {
        try {
            Method[] present = ContextProxy.target(handed).getClass().getMethods();
            return Stream.of(type().getMethods())
                    .filter(wanted -> Modifier.isAbstract(wanted.getModifiers())
                            && Stream.of(present).noneMatch(method -> implement(method, wanted)))
                    .map(Method::getName)
                    .distinct()
                    .sorted()
                    .toList();
        } catch (LinkageError namesAnOptionalClass) {
            return List.of();
        }
    }

    private static boolean implement(Method method, Method wanted) {
        return !Modifier.isAbstract(method.getModifiers())
                && method.getName().equals(wanted.getName())
                && method.getReturnType() == wanted.getReturnType()
                && Arrays.equals(method.getParameterTypes(), wanted.getParameterTypes());
    }
}
