package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.json.Json;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.Plugin;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipException;

/** The names of a release's files. They are those of a home, so that an unpacked release is one. */
final class Layout {
    static final String MANIFEST = "graft-release.json";
    static final String CONFIG = "config/";
    static final String PLUGINS = "plugins/";
    static final String DATA_FILES = "files/";
    static final String FEATURE_FILES = "features/files/";

    private static final String FLEET = "fleet/";
    private static final String DEFAULTS = "features/defaults/";
    private static final Pattern SETTINGS =
            Pattern.compile("(?:" + CONFIG + "|" + FLEET + "|" + DEFAULTS + "([^/]+)/)(.+)");
    private static final Pattern UNSAFE = Pattern.compile("^[A-Za-z]:|[\\\\\\p{Cc}]|(^|/)\\.{0,2}(/|\\z)");

    private Layout() {}

    static String name(Plugin plugin) {
        return PLUGINS + plugin.name() + "-" + plugin.version() + ".jar";
    }

    static String name(Feature feature) {
        return "features/" + feature.file() + ".xml";
    }

    static String name(Source source) {
        Slot slot = source.slot();
        String folder = !slot.feature().isEmpty()
                ? DEFAULTS + URLEncoder.encode(slot.feature(), UTF_8) + "/"
                : slot.fleet() ? FLEET : CONFIG;
        return folder + source.path();
    }

    /** Returns the settings file that has a name, if one can. */
    static Optional<Source> source(String name, String sha) {
        Matcher parts = SETTINGS.matcher(name);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String feature = URLDecoder.decode(requireNonNullElse(parts.group(1), ""), UTF_8);
        return Slot.of(parts.group(2))
                .map(slot -> name.startsWith(FLEET) ? slot.inFleet() : slot.ofFeature(feature))
                .map(slot -> new Source(slot, parts.group(2), sha, ""));
    }

    static boolean isWatched(String name) {
        return name.startsWith(CONFIG) || name.startsWith(PLUGINS);
    }

    /** Tells whether a name belongs to the revision, and not to the platform of a standalone release. */
    static boolean isContent(String name) {
        return isWatched(name) || Stream.of(FLEET, "features/", DATA_FILES).anyMatch(name::startsWith);
    }

    /** Refuses a name that would not stay below the folder that it is unpacked in, on any system. */
    static String requireSafe(String name) throws ZipException {
        if (UNSAFE.matcher(name).find()) {
            throw new ZipException("the path " + Json.write(name) + " is not a plain one below the top folder");
        }
        return name;
    }
}
