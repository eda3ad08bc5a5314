package dev.graft.runtime.plugin;

import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.shape.Service;
import java.util.Objects;
import org.osgi.framework.ServiceReference;

/** A command, strategy or config consumer that an instance has registered. */
public final class OfferedService extends Service {
    private final PluginInstance owner;
    private final ServiceReference<?> reference;

    /** @throws IllegalArgumentException in words for the plugin's author */
    public OfferedService(Kind kind, PluginInstance owner, ServiceReference<?> reference, Object service) {
        super(kind, service, reference.getProperty("graft.name"));
        this.owner = owner;
        this.reference = reference;
        if (!owner.offersVerbs()) {
            checkName();
        }
    }

    public PluginInstance owner() {
        return owner;
    }

    public ServiceReference<?> reference() {
        return reference;
    }

    @Override
    public Object create(Record given, Class<?> user) throws Exception {
        ClassLoader loader = owner.loader();
        Object made = PluginCode.call(loader, () -> super.create(given, user));
        return Objects.equals(user.getClassLoader(), loader) ? made : ContextProxy.around(made, type(), loader);
    }
}
