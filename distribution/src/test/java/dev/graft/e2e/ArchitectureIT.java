package dev.graft.e2e;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.graft.runtime.Server;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The shape of the platform. Each list names packages from the bottom up, and none may use one above it. */
class ArchitectureIT {
    private static final List<String> MODULES = List.of(
            "api",
            "settings",
            "log",
            "felix",
            "store",
            "access",
            "runtime",
            "runs",
            "admin",
            "http",
            "repository",
            "fleet",
            "launcher",
            "cli",
            "testkit");
    private static final JavaClasses PLATFORM = new ClassFileImporter()
            .importPackages(
                    MODULES.stream().map(module -> "dev.graft." + module).toList());

    private static String[] packages(Stream<String> names) {
        return names.map(name -> "dev.graft." + name + "..").toArray(String[]::new);
    }

    private static void assertLayers(String prefix, List<String> layers) {
        for (int i = 0; i < layers.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage("dev.graft." + prefix + layers.get(i) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(layers.stream().skip(i + 1L).map(prefix::concat)))
                    .check(PLATFORM);
        }
    }

    @Test
    void modulesUseOnlyThoseBelow() {
        assertLayers("", MODULES);
        noClasses()
                .that()
                .resideInAnyPackage(packages(Stream.of("launcher", "cli", "testkit")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        packages(MODULES.subList(MODULES.indexOf("store"), MODULES.indexOf("launcher")).stream()))
                .check(PLATFORM);
    }

    @Test
    void packagesUseOnlyThoseBelow() {
        assertLayers("settings.", List.of("encoding", "tree", "json", "format", "shape", "layers", "flags", "bind"));
        assertLayers("store.", List.of("disk", "revision", "journal"));
        assertLayers(
                "runtime.",
                List.of(
                        "tally",
                        "plan",
                        "felix",
                        "plugin",
                        "classpath",
                        "jars",
                        "health",
                        "routing",
                        "dispatch",
                        "schedule",
                        "checks",
                        "probation",
                        "requests",
                        "staging",
                        "services",
                        "dormant",
                        "configadmin",
                        "delivery",
                        "pipeline",
                        "watch",
                        "server"));
        assertLayers("admin.", List.of("text", "fetch", "feature", "release", "call", "completion", "view", "change"));
        assertLayers("cli.", List.of("arguments", "output", "project", "client", "launch", "shell"));
        assertLayers("fleet.", List.of("protocol", "member"));
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("dev.graft.(**)").should().beFreeOfCycles().check(PLATFORM);
    }

    @Test
    void decisionsKnowNoFramework() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(Stream.of("runtime.plan", "fleet.protocol")))
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "org\\.apache\\..*|org\\.osgi\\..*\\.(Bundle|Service).*|java\\.nio\\.file\\.Files|java\\.lang\\.Thread")
                .check(PLATFORM);
    }

    @Test
    void theRuntimeHasOneSmallDoor() throws Exception {
        classes()
                .that()
                .resideInAPackage("dev.graft.runtime.(*)..")
                .should()
                .onlyHaveDependentClassesThat()
                .resideInAPackage("dev.graft.runtime.(*)..")
                .check(PLATFORM);
        assertThat(PLATFORM.getPackage("dev.graft.runtime").getClasses())
                .filteredOn(type -> type.isTopLevelClass() && !type.isArray())
                .filteredOn(type -> !type.getSimpleName().equals("package-info"))
                .hasSizeBetween(1, 20);
        Path jar = Path.of(
                Server.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        try (JarFile bundle = new JarFile(jar.toFile())) {
            String exports = bundle.getManifest().getMainAttributes().getValue("Export-Package");
            assertThat(exports.replaceAll("\"[^\"]*\"", ""))
                    .startsWith("dev.graft.runtime;")
                    .doesNotContain(",");
        }
    }
}
