package dev.graft.runtime;

import dev.graft.settings.shape.Service;
import dev.graft.store.revision.Plugin;
import java.util.List;
import java.util.Set;
import org.osgi.framework.Bundle;

/** One installed version of a plugin. */
public interface PluginVersion {
    /** What it had registered when that was last read. */
    interface Services {
        /** Returns its commands, strategies and config consumers. */
        List<? extends Service> offers();

        /** Returns the PIDs that it reads without a record. */
        Set<String> untyped();

        /** Names its components that are not active, each with the reason. */
        List<String> inactiveComponents();
    }

    Plugin plugin();

    Bundle bundle();

    Services services();

    /** Tells whether two versions of the plugin cannot run at once. */
    boolean mustRestart();

    /** Returns the live plugins that it is wired to. */
    List<Plugin> uses();

    /** Returns this version and all whose classes it can reach. */
    Set<? extends PluginVersion> needs();
}
