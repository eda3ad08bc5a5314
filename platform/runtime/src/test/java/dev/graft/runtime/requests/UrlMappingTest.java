package dev.graft.runtime.requests;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UrlMappingTest {
    private static final List<UrlMapping<String>> ALL = List.of(
            new UrlMapping<>("default", "", "/", true),
            new UrlMapping<>("pages", "", "*.html", true),
            new UrlMapping<>("api", "", "/api/*", true),
            new UrlMapping<>("prices", "", "/api/prices", true),
            new UrlMapping<>("shop", "/shop", "/*", true),
            new UrlMapping<>("login", "", "/api/*", false));

    @ParameterizedTest
    @CsvSource({
        "/,default",
        "/apis,default",
        "/a/b.html,pages",
        "/api,api login",
        "/api/a.html,api login",
        "/api/prices,prices login",
        "/api/prices/1,prices login",
        "/shop/a.html,shop",
        "/shopping,default"
    })
    void aRequestMeetsItsBestServletAndEveryFilter(String path, String owners) {
        assertThat(UrlMapping.met(ALL, path)).extracting(UrlMapping::owner).containsExactly(owners.split(" ", -1));
    }
}
