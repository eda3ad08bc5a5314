package dev.graft.fleet;

import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.runtime.Server;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;

/** Registers the fleet's verbs and settings, in the name of its plugin. */
public final class Activator implements BundleActivator {
    private @Nullable Membership membership;

    @Override
    public void start(BundleContext context) {
        // The server is hidden from a plugin's context.
        Membership own =
                new Membership(Server.of(FrameworkUtil.getBundle(Server.class).getBundleContext()));
        membership = own;
        own.open();
        context.registerService(ConfigConsumer.class.getName(), own, null);
        Stream.of(
                        new ChangeVerbs.Apply(own),
                        new ChangeVerbs.Remove(own),
                        new ChangeVerbs.Rollback(own),
                        new Status(own),
                        new History(own))
                .forEach(verb -> context.registerService(Command.class.getName(), verb, null));
    }

    @Override
    public void stop(BundleContext context) {
        if (membership != null) {
            membership.close();
        }
    }
}
