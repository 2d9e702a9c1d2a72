// Calls into rcl for the Go binding. Each returns NULL, or an error text for
// the caller to free: rcl keeps that text per thread and goroutines move between
// threads, so it has to be fetched in the call that failed.
#pragma once

#include <rcl/graph.h>
#include <rcl/rcl.h>
#include <rosidl_typesupport_introspection_c/field_types.h>
#include <rosidl_typesupport_introspection_c/message_introspection.h>
#include <stdlib.h>

typedef rosidl_typesupport_introspection_c__MessageMembers shim_type;
typedef rosidl_typesupport_introspection_c__MessageMember shim_field;

typedef struct {
  rcl_context_t context;
  rcl_node_t node;
  rcl_guard_condition_t wake;
  rcl_wait_set_t waits;
} shim_node;

typedef struct {
  size_t depth;
  bool best_effort, latched;
} shim_qos;

char *shim_open(shim_node *n, int argc, const char *const *argv, const char *name);
void shim_close(shim_node *n);
void shim_log(shim_node *n, int severity, const char *text);
// shim_resolve leaves a name for the caller to free.
char *shim_resolve(shim_node *n, const char *name, char **resolved);

char *shim_type_support(const char *library, const char *symbol, const void **support);
const shim_type *shim_members(const void *introspection_support);
void *shim_new_message(const shim_type *type);
void shim_free_message(const shim_type *type, void *message);

char *shim_publisher(shim_node *n, rcl_publisher_t *p, const void *support, const char *topic, shim_qos qos);
char *shim_subscription(shim_node *n, rcl_subscription_t *s, const void *support, const char *topic, shim_qos qos);
char *shim_service(shim_node *n, rcl_service_t *s, const void *support, const char *name);
char *shim_client(shim_node *n, rcl_client_t *c, const void *support, const char *name);
char *shim_close_publisher(shim_node *n, rcl_publisher_t *p);
char *shim_close_subscription(shim_node *n, rcl_subscription_t *s);
char *shim_close_service(shim_node *n, rcl_service_t *s);
char *shim_close_client(shim_node *n, rcl_client_t *c);

char *shim_publish(rcl_publisher_t *p, const void *message);
size_t shim_listeners(rcl_publisher_t *p);
void shim_flush(rcl_publisher_t *p, int64_t timeout_ns);
char *shim_take(rcl_subscription_t *s, void *message, rmw_message_info_t *info, bool *taken);
char *shim_take_request(rcl_service_t *s, rmw_request_id_t *id, void *request, bool *taken);
// unmatched is set if the answer was not sent because its caller has not been discovered yet.
char *shim_send_response(rcl_service_t *s, rmw_request_id_t *id, void *response, bool *unmatched);
char *shim_send_request(rcl_client_t *c, const void *request, int64_t *number);
char *shim_take_response(rcl_client_t *c, rmw_request_id_t *id, void *response, bool *taken);
bool shim_server_ready(shim_node *n, rcl_client_t *c);

// shim_peers lists a topic's publishers, or else its subscriptions.
char *shim_peers(shim_node *n, const char *topic, bool publishers, rcl_topic_endpoint_info_array_t *peers);
void shim_free_peers(rcl_topic_endpoint_info_array_t *peers);

// Kinds of thing to wait on. shim_wait sets ready in those that have something to take.
enum { SHIM_SUBSCRIPTION, SHIM_SERVICE, SHIM_CLIENT };
typedef struct {
  void *handle;
  int kind;
  bool ready;
} shim_source;
char *shim_wait(shim_node *n, shim_source *sources, size_t count, int64_t timeout_ns);
void shim_wake(shim_node *n);
