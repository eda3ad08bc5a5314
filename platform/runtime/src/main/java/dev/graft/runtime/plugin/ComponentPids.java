package dev.graft.runtime.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.service.component.ComponentConstants;

/** Reads which settings a plugin's components take, which Declarative Services tells only once they have started. */
public final class ComponentPids {
    private static final Pattern COMPONENT = Pattern.compile("<(?:\\w+:)?component\\s[^>]*>");
    private static final Pattern ATTRIBUTE = Pattern.compile("\\s(?:name|configuration-pid)\\s*=\\s*([\"'])(.*?)\\1");
    private static final int MOST_READ = 1 << 20;

    private ComponentPids() {}

    /** Returns the PIDs that the components name, and their own names, which are their PIDs by default. */
    public static Set<String> of(PluginInstance instance) throws IOException {
        return descriptors(instance).stream()
                .flatMap(descriptor -> COMPONENT.matcher(descriptor).results())
                .flatMap(tag -> ATTRIBUTE.matcher(tag.group()).results())
                .flatMap(attribute -> Stream.of(attribute.group(2).split("\\s+")))
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** Returns the XML of each of its components. */
    public static List<String> descriptors(PluginInstance instance) throws IOException {
        List<String> descriptors = new ArrayList<>();
        for (String path : instance.header(ComponentConstants.SERVICE_COMPONENT).split("\\s*,\\s*", -1)) {
            int slash = path.lastIndexOf('/');
            Enumeration<URL> files = path.isEmpty()
                    ? null
                    : instance.bundle()
                            .findEntries(
                                    slash < 0 ? "/" : path.substring(0, slash + 1), path.substring(slash + 1), false);
            while (files != null && files.hasMoreElements()) {
                try (InputStream in = files.nextElement().openStream()) {
                    descriptors.addAll(
                            List.of(new String(in.readNBytes(MOST_READ), UTF_8).split("(?=<(?:\\w+:)?component\\s)")));
                }
            }
        }
        return descriptors;
    }
}
