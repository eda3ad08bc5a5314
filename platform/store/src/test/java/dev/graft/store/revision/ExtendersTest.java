package dev.graft.store.revision;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExtendersTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "Web-ContextPath # /shop # index.html # false",
                "DependencyManager-Component # dm # a # false",
                "Bundle-Name # any # OSGI-INF/blueprint/beans.xml # false",
                "Require-Capability # osgi.extender;filter:=\"(&(osgi.extender=osgi.cdi)(version>=1))\" # a # false",
                "Require-Capability # osgi.extender;filter:=\"(osgi.extender=osgi.serviceloader.processor)\" # a # true",
                "Require-Capability # osgi.ee;filter:=\"(a=b)\", osgi.extender # a # false",
                "Provide-Capability # osgi.extender;osgi.extender=mine # a # true",
                "Bundle-Name # any # OSGI-INF/blueprint/notes.txt # true"
            })
    void takesABundleThatAnExtenderRunsForAPlugin(
            String header, String value, String entry, boolean library, @TempDir Path folder) throws IOException {
        Manifest manifest = new Manifest();
        Map.of("Manifest-Version", "1.0", "Bundle-SymbolicName", "shop", header, value)
                .forEach(manifest.getMainAttributes()::putValue);
        Path jar = folder.resolve("shop.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
            out.putNextEntry(new JarEntry(entry));
        }
        assertThat(Jars.inspect(jar, "sha").library()).isEqualTo(library);
    }
}
