#include <mpi.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <list>
#include <vector>

#include "util/module.h"

namespace {

/// Open MPI talks to its launcher over TCP with small packets held back, which stalls MPI_Finalize for 40 ms.
/// It does not say which descriptor that is; on anything but a TCP socket the call just fails.
void send_small_packets_at_once() {
  constexpr int kFirstDescriptor = 3;
  constexpr int kEarlyDescriptors = 64;
  const int on = 1;
  for (int descriptor = kFirstDescriptor; descriptor < kEarlyDescriptors; ++descriptor)
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

void start(int* rank, int* size) {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) MPI_Abort(MPI_COMM_WORLD, 1);
  send_small_packets_at_once();
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
}

struct Posted {
  std::vector<char> data;
  MPI_Request request = MPI_REQUEST_NULL;
};

std::list<Posted> under_way;

/// What is still under way went to a replica that had no more use for it.
void finish() {
  for (Posted& posted : under_way) MPI_Request_free(&posted.request);
  MPI_Finalize();
}

void send(int rank, int channel, const char* data, int size) {
  MPI_Send(data, size, MPI_BYTE, rank, channel, MPI_COMM_WORLD);
}

void post(int rank, int channel, const char* data, int size) {
  under_way.remove_if([](Posted& posted) {
    int delivered = 0;
    MPI_Test(&posted.request, &delivered, MPI_STATUS_IGNORE);
    return delivered != 0;
  });
  Posted& posted = under_way.emplace_back(Posted{{data, data + size}});
  MPI_Isend(posted.data.data(), size, MPI_BYTE, rank, channel, MPI_COMM_WORLD, &posted.request);
}

int probe(int rank, int channel) {
  int arrived = 0;
  int size = -1;
  MPI_Status status;
  MPI_Iprobe(rank, channel, MPI_COMM_WORLD, &arrived, &status);
  if (arrived != 0) MPI_Get_count(&status, MPI_BYTE, &size);
  return size;
}

void receive(int rank, int channel, char* data, int size) {
  MPI_Recv(data, size, MPI_BYTE, rank, channel, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

}  // namespace

extern "C" const twostage::MpiModule twostage_mpi{start, finish, send, post, probe, receive};
