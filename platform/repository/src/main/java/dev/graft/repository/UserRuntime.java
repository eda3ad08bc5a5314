package dev.graft.repository;

import eu.maveniverse.maven.mima.context.ContextOverrides;
import eu.maveniverse.maven.mima.context.MavenSystemHome;
import eu.maveniverse.maven.mima.context.MavenUserHome;
import eu.maveniverse.maven.mima.context.internal.MavenSystemHomeImpl;
import eu.maveniverse.maven.mima.runtime.shared.PreBoot;
import eu.maveniverse.maven.mima.runtime.standalonestatic.StandaloneStaticRuntime;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.maven.settings.Settings;
import org.apache.maven.settings.building.SettingsBuilder;
import org.apache.maven.settings.building.SettingsBuildingException;

/** Sets Maven Resolver up as the library does, but for two things in which that differs from {@code mvn}. */
final class UserRuntime extends StandaloneStaticRuntime {
    private boolean offline;

    /** Tells whether the settings of the last context say offline, which the library does not look at. */
    boolean isOffline() {
        return offline;
    }

    @Override
    protected Settings newEffectiveSettings(
            ContextOverrides overrides, MavenUserHome user, MavenSystemHome system, SettingsBuilder builder)
            throws SettingsBuildingException {
        Settings settings = super.newEffectiveSettings(overrides, user, system, builder);
        offline = settings.isOffline();
        return settings;
    }

    /** The library fails on a system property that is no string, and any plugin can set one. */
    @Override
    protected PreBoot preBoot(ContextOverrides given) {
        Map<String, String> properties = new HashMap<>();
        System.getenv().forEach((name, value) -> properties.put("env." + name, value));
        System.getProperties().forEach((name, value) -> {
            if (name instanceof String key && value instanceof String text) {
                properties.put(key, text);
            }
        });
        ContextOverrides overrides = given.toBuilder()
                .systemProperties(properties)
                .configProperties(new HashMap<>(properties))
                .withLocalRepositoryOverride(
                        folder(properties, "maven.repo.local").orElse(null))
                .build();
        MavenSystemHomeImpl installation = folder(properties, "maven.home")
                .or(() -> folder(properties, "env.MAVEN_HOME"))
                .map(home -> new MavenSystemHomeImpl(home).derive(overrides))
                .orElse(null);
        return new PreBoot(overrides, defaultMavenUserHome().derive(overrides), installation, DEFAULT_BASEDIR);
    }

    private static Optional<Path> folder(Map<String, String> properties, String name) {
        return Optional.ofNullable(properties.get(name)).map(Path::of).map(Path::toAbsolutePath);
    }
}
