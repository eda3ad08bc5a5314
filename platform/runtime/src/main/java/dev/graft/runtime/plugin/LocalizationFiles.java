package dev.graft.runtime.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.format.Format;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.wiring.BundleWiring;
import org.slf4j.LoggerFactory;

/**
 * The files of one language in a bundle and its fragments, the bundle's first. ResourceBundle would not do: it falls back
 * to the server's locale, and its cache outlasts a version.
 */
public final class LocalizationFiles implements Supplier<Properties> {
    private static final String EXTENSION = ".properties";

    private final Bundle bundle;
    private final List<URL> entries = new ArrayList<>();

    private LocalizationFiles(Bundle bundle) {
        this.bundle = bundle;
    }

    /** Finds those of a class's bundle, by what follows the base name. A version that has just been retired has none. */
    public static Map<String, Supplier<Properties>> of(Class<?> type) {
        Bundle bundle = FrameworkUtil.getBundle(type);
        BundleWiring wiring = bundle == null ? null : bundle.adapt(BundleWiring.class);
        if (bundle == null || wiring == null) {
            return Map.of();
        }
        String base = requireNonNullElse(
                        bundle.getHeaders("").get(Constants.BUNDLE_LOCALIZATION),
                        Constants.BUNDLE_LOCALIZATION_DEFAULT_BASENAME)
                .strip();
        int slash = base.lastIndexOf('/');
        String name = base.substring(slash + 1);
        Map<String, LocalizationFiles> found = new HashMap<>();
        for (URL entry : requireNonNullElse(
                wiring.findEntries(slash < 0 ? "/" : base.substring(0, slash + 1), "*" + EXTENSION, 0),
                List.<URL>of())) {
            String file = entry.getPath().substring(entry.getPath().lastIndexOf('/') + 1);
            if (file.equals(name + EXTENSION) || file.startsWith(name + "_")) {
                String suffix = file.substring(name.length(), file.length() - EXTENSION.length());
                found.computeIfAbsent(suffix.toLowerCase(Locale.ROOT), absent -> new LocalizationFiles(bundle))
                        .entries
                        .add(entry);
            }
        }
        return Map.copyOf(found);
    }

    @Override
    public Properties get() {
        Properties merged = new Properties();
        for (URL entry : entries) {
            try (InputStream in = entry.openStream()) {
                Properties texts = new Properties();
                texts.load(new StringReader(decode(in.readNBytes(Format.MAX_BYTES))));
                texts.forEach(merged::putIfAbsent);
            } catch (IOException | IllegalArgumentException | IllegalStateException e) {
                LoggerFactory.getLogger("graft")
                        .warn(
                                "{} of {} is passed over, since it cannot be read: {}",
                                entry.getPath(),
                                bundle.getSymbolicName(),
                                e.getMessage());
            }
        }
        return merged;
    }

    private static String decode(byte[] bytes) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString().replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException notUtf8) {
            return new String(bytes, ISO_8859_1);
        }
    }
}
