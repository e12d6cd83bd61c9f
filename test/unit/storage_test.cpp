#include <gtest/gtest.h>

#include <numeric>

#include "memory_network.h"
#include "storage/blob.h"

namespace roadnet::test {
namespace {

constexpr BlobKey kKey{1, 7};

TEST(Blob, ReadsAcrossChunksAndShrinks) {
  MemoryStore store;
  std::vector<uint32_t> numbers(kChunkBytes);
  std::iota(numbers.begin(), numbers.end(), 0);
  write_array(store, kKey, numbers);
  store.publish();
  EXPECT_EQ(store.contents.size(), 4U);

  std::vector<uint32_t> copied;
  BlobReader(store, kKey).copy(4, numbers.size() - 1, copied);
  EXPECT_TRUE(std::ranges::equal(copied, std::span(numbers).subspan(1)));
  EXPECT_EQ(store.most_pins, 1);

  numbers.resize(3);
  write_array(store, kKey, numbers);
  store.publish();
  EXPECT_EQ(store.contents.size(), 1U);
  BlobReader reader(store, kKey);
  EXPECT_EQ(reader.at<uint32_t>(8), 2U);
  EXPECT_THROW(reader.at<uint32_t>(9), Unreadable);
  EXPECT_THROW(reader.at<uint32_t>(kChunkBytes), Unreadable);
}

TEST(CostWidth, IsNarrowOnlyIfNoCostChanges) {
  for (const auto& [last, bytes] :
       {std::pair{16'777'216.0, 4U}, {16'777'217.0, 8U}, {0.1, 8U}, {1e300, 8U}}) {
    const std::vector<Cost> costs{0, 0.25, kInfinity, last};
    const CostWidth width = CostWidth::exact_for(costs);
    ByteWriter out;
    width.put(out, costs);
    ASSERT_EQ(out.bytes().size(), bytes * costs.size()) << last;
    for (size_t i = 0; i < costs.size(); ++i) EXPECT_EQ(width.read(out.bytes().data(), i), costs[i]);
  }
}

TEST(Header, RefusesAnotherFormatByItsNumber) {
  struct Header {
    enum : uint32_t { kFormat = 1 };
    uint32_t format;
  };
  MemoryStore store;
  write_header(store, Header{77});
  store.publish();
  try {
    read_header<Header>(store);
    FAIL();
  } catch (const Unreadable& error) {
    EXPECT_STREQ(error.what(), "a store has unknown format version 77");
  }
}

}  // namespace
}  // namespace roadnet::test
