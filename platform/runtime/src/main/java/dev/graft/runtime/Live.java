package dev.graft.runtime;

import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Revision;
import java.util.Map;
import java.util.stream.Stream;

/** What runs at one instant. It never changes; a change makes a new one. */
public interface Live {
    Revision revision();

    Routes routes();

    /** Returns the installed versions by id. A plugin that could not be installed or resolved has none. */
    Map<String, ? extends PluginVersion> instances();

    /** Returns those of the instances that are started. */
    Stream<? extends PluginVersion> running();

    /** Returns by id the plugins of the revision that do not run though they should. */
    Map<String, Fault> failed();
}
