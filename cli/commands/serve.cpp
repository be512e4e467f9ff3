#include <algorithm>
#include <memory>
#include <ostream>

#include "cli/commands/commands.hpp"
#include "cli/jobs/interrupt.hpp"
#include "cli/options/settings.hpp"
#include "cli/options/values.hpp"
#include "cli/output/outputs.hpp"
#include "cli/server/routes.hpp"

namespace lossnet::cli {
namespace {

struct ServeJob {
  std::filesystem::path folder;
  int port = 8321;
  int threads = 0;

  OptionGroup group() {
    return {"Server",
            {{"DIR", "", "The folder of scenarios and runs. Nothing outside it is read or written.",
              [this](Word text) { folder = text; }},
             {"--port", "N",
              "The port on 127.0.0.1, or 0 for a free one. Default: " + std::to_string(port) + '.',
              [this](Word text) { port = parse_int(text, 0, 65535); }}}};
  }

  [[nodiscard]] Exit execute() const {
    const server::Workspace workspace(folder);
    const std::stop_token stop = stop_on_interrupt();
    std::vector<server::Route> routes = server::file_routes(workspace);
    for (const auto part : {server::compute_routes, server::run_routes, server::design_routes}) {
      std::ranges::copy(part(workspace, threads), back_inserter(routes));
    }
    server::serve_http(port, routes, workspace.root(), stop, [](const std::string& address) {
      Destination().write(
          [&](std::ostream& out) { out << "The workbench is at " << address << '\n'; });
    });
    return Exit::done;
  }
};

}  // namespace

Command serve_command() {
  const auto job = std::make_shared<ServeJob>();
  return {.name = "serve",
          .summary = "Draw, edit and run scenarios in a browser.",
          .description =
              "Serves the workbench to this machine only, and prints its address, which holds a "
              "token that every request needs. Ctrl-C stops it.",
          .examples = {". --port 8321"},
          .groups = {job->group(), {"Resources", {threads_option(job->threads)}}},
          .run = [job] { return job->execute(); }};
}

}  // namespace lossnet::cli
