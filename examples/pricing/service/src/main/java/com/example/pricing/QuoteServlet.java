package com.example.pricing;

import dev.graft.api.CommandException;
import dev.graft.api.Commands;
import jakarta.servlet.Servlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The public route: {@code POST /quotes} with {@code sku} and an optional {@code quantity}. */
@Component(service = Servlet.class, property = "osgi.http.whiteboard.servlet.pattern=/quotes")
public final class QuoteServlet extends HttpServlet {
    private final Commands commands;

    @Activate
    public QuoteServlet(@Reference Commands commands) {
        this.commands = commands;
    }

    @Override
    protected void doPost(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String sku = Objects.requireNonNullElse(request.getParameter("sku"), "");
        String quantity = Objects.requireNonNullElse(request.getParameter("quantity"), "1");
        if (!sku.matches("\\P{Cntrl}{1,64}") || !quantity.matches("[1-9]\\d{0,5}")) {
            refuse(response, 400, "give an sku, and a quantity from 1 to 999999");
            return;
        }
        try {
            // Options lie above the settings, so passing on all parameters would let a client choose the rules.
            answer(
                    response,
                    200,
                    commands.run("quote", Map.of("sku", sku, "quantity", quantity))
                            .json());
        } catch (NoPriceException e) {
            refuse(response, 404, "that sku has no price");
        } catch (CommandException e) {
            // The message may describe the database, which is not for the public.
            log("no quote for " + sku, e);
            refuse(response, 500, "no quote can be made now");
        }
    }

    private static void refuse(HttpServletResponse response, int status, String reason) throws IOException {
        answer(response, status, "{\"error\":\"" + reason + "\"}");
    }

    private static void answer(HttpServletResponse response, int status, String json) throws IOException {
        response.setStatus(status);
        response.setContentType("application/json;charset=UTF-8");
        response.getWriter().println(json);
    }
}
