package dev.graft.runtime;

import dev.graft.settings.bind.Bound;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Service;
import dev.graft.settings.shape.Translator;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.store.revision.Plugin;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;

/** The settings of one revision, and the commands and consumers that have been bound on them. */
public interface Routes {
    /** One command, alias or config consumer. */
    interface Route {
        Service offer();

        Plugin plugin();

        /** Returns its record as the settings alone bind it. */
        Bound bound();

        String help(Translator translator);

        /** Returns the layers of settings, with an alias's arguments above them. */
        List<Mapping> above(List<Mapping> settings);
    }

    long revision();

    Settings settings();

    /** Returns the plugins' commands and the aliases, by name. */
    Map<String, ? extends Route> commands();

    Map<String, ? extends Route> verbs();

    /** Returns the commands and consumers that bind a PID. */
    List<? extends Route> readers(String pid);

    /** Returns the plugins that read a PID without a record, so that any key may be right. */
    List<? extends PluginVersion> untyped(String pid);

    Catalog strategies();

    /** Returns what translates the plugins' help for one request. */
    Translator translator(Languages languages);

    boolean isRead(String pid);

    /** Tells whether a PID is only the other, unused reading of a file such as {@code a-b.cfg}. */
    boolean isUnusedReading(String pid);

    /** Returns the PIDs that some plugin reads. */
    SortedSet<String> readPids();
}
