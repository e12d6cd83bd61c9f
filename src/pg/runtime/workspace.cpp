#include "pg/runtime/workspace.h"

#include "pg/runtime/guard.h"

extern "C" {
#include <commands/tablespace.h>
#include <storage/fd.h>
#include <utils/wait_event.h>
}

namespace roadnet::pg {
namespace {

// It obeys temp_tablespaces and temp_file_limit, and goes when its transaction ends.
class ServerFile : public TemporaryFile {
 public:
  ServerFile()
      : file_(call([] {
          PrepareTempTablespaces();
          return OpenTemporaryFile(false);
        })) {}
  ServerFile(const ServerFile&) = delete;
  ServerFile& operator=(const ServerFile&) = delete;
  ~ServerFile() override {
    if (!aborting) FileClose(file_);
  }

  void append(Bytes bytes) override {
    char* data = reinterpret_cast<char*>(const_cast<std::byte*>(bytes.data()));
    const auto length = static_cast<int>(bytes.size());
    call([&] {
      if (FileWrite(file_, data, length, size_, WAIT_EVENT_BUFFILE_WRITE) != length) fail("write to");
    });
    size_ += length;
  }

  void read(uint64_t offset, std::span<std::byte> into) override {
    for (size_t done = 0; done < into.size();) {
      char* data = reinterpret_cast<char*>(into.data() + done);
      const auto length = static_cast<int>(std::min<size_t>(into.size() - done, 16 << 20));
      call([&] {
        CHECK_FOR_INTERRUPTS();
        if (FileRead(file_, data, length, static_cast<off_t>(offset + done), WAIT_EVENT_BUFFILE_READ) !=
            length)
          fail("read from");
      });
      done += length;
    }
  }

 private:
  static void fail(const char* action) {
    ereport(ERROR, errcode_for_file_access(), errmsg("could not %s a temporary file: %m", action),
            errhint("Check the free space of the temporary tablespace."));
  }

  File file_;
  off_t size_ = 0;
};

}  // namespace

Workspace maintenance_workspace() {
  return {static_cast<size_t>(maintenance_work_mem) * 1024, [] { return std::make_unique<ServerFile>(); }};
}

}  // namespace roadnet::pg
