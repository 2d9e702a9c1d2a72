//go:build ros

#include "shim.h"

#include <dlfcn.h>
#include <rcl/error_handling.h>
#include <rcl/logging.h>
#include <rcl/logging_rosout.h>
#include <rcutils/logging.h>
#include <string.h>

// Up to Humble, rcl creates a node's /rosout publisher itself. This header came with the change.
#if __has_include(<rcl/service_introspection.h>)
#define OWN_ROSOUT 1
#else
#define OWN_ROSOUT 0
#endif

static char *outcome(rcl_ret_t ret) {
  if (ret == RCL_RET_OK) return NULL;
  char *text = strdup(rcl_error_is_set() ? rcl_get_error_state()->message : "rcl gave no reason");
  rcl_reset_error();
  return text;
}

#define TRY(call)                \
  do {                           \
    char *error = outcome(call); \
    if (error) return error;     \
  } while (0)

static char *outcome_of_take(rcl_ret_t ret, rcl_ret_t nothing_there, bool *taken) {
  *taken = ret == RCL_RET_OK;
  if (ret != nothing_there) return outcome(ret);
  rcl_reset_error();
  return NULL;
}

char *shim_open(shim_node *n, int argc, const char *const *argv, const char *name) {
  rcl_allocator_t allocator = rcl_get_default_allocator();
  rcl_init_options_t init = rcl_get_zero_initialized_init_options();
  n->context = rcl_get_zero_initialized_context();
  n->node = rcl_get_zero_initialized_node();
  n->wake = rcl_get_zero_initialized_guard_condition();
  n->waits = rcl_get_zero_initialized_wait_set();
  TRY(rcl_init_options_init(&init, allocator));
  TRY(rcl_init(argc, argv, &init, &n->context));
  TRY(rcl_init_options_fini(&init));
  TRY(rcl_logging_configure(&n->context.global_arguments, &allocator));
  rcl_node_options_t options = rcl_node_get_default_options();
  TRY(rcl_node_init(&n->node, name, "", &n->context, &options));
  if (OWN_ROSOUT && rcl_logging_rosout_enabled()) TRY(rcl_logging_rosout_init_publisher_for_node(&n->node));
  TRY(rcl_guard_condition_init(&n->wake, &n->context, rcl_guard_condition_get_default_options()));
  return outcome(rcl_wait_set_init(&n->waits, 0, 1, 0, 0, 0, 0, &n->context, allocator));
}

void shim_close(shim_node *n) {
  free(outcome(rcl_wait_set_fini(&n->waits)));
  free(outcome(rcl_guard_condition_fini(&n->wake)));
  if (OWN_ROSOUT && rcl_logging_rosout_enabled()) free(outcome(rcl_logging_rosout_fini_publisher_for_node(&n->node)));
  free(outcome(rcl_node_fini(&n->node)));
  free(outcome(rcl_logging_fini()));
  free(outcome(rcl_shutdown(&n->context)));
  free(outcome(rcl_context_fini(&n->context)));
}

void shim_log(shim_node *n, int severity, const char *text) {
  static const rcutils_log_location_t nowhere = {"", "", 0};
  rcutils_log(&nowhere, severity, rcl_node_get_logger_name(&n->node), "%s", text);
}

char *shim_type_support(const char *library, const char *symbol, const void **support) {
  void *handle = dlopen(library, RTLD_NOW);
  const void *(*get)(void) = handle ? (const void *(*)(void))dlsym(handle, symbol) : NULL;
  if (!get) return strdup(dlerror());
  *support = get();
  return NULL;
}

const shim_type *shim_members(const void *introspection_support) {
  return ((const rosidl_message_type_support_t *)introspection_support)->data;
}

void *shim_new_message(const shim_type *type) {
  void *message = calloc(1, type->size_of_);
  type->init_function(message, ROSIDL_RUNTIME_C_MSG_INIT_ALL);
  return message;
}

void shim_free_message(const shim_type *type, void *message) {
  type->fini_function(message);
  free(message);
}

static rmw_qos_profile_t profile(shim_qos qos) {
  rmw_qos_profile_t p = rmw_qos_profile_default;
  p.depth = qos.depth;
  if (qos.best_effort) p.reliability = RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
  if (qos.latched) p.durability = RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL;
  return p;
}

char *shim_publisher(shim_node *n, rcl_publisher_t *p, const void *support, const char *topic, shim_qos qos) {
  rcl_publisher_options_t options = rcl_publisher_get_default_options();
  options.qos = profile(qos);
  *p = rcl_get_zero_initialized_publisher();
  return outcome(rcl_publisher_init(p, &n->node, support, topic, &options));
}

char *shim_subscription(shim_node *n, rcl_subscription_t *s, const void *support, const char *topic, shim_qos qos) {
  rcl_subscription_options_t options = rcl_subscription_get_default_options();
  options.qos = profile(qos);
  *s = rcl_get_zero_initialized_subscription();
  return outcome(rcl_subscription_init(s, &n->node, support, topic, &options));
}

char *shim_resolve(shim_node *n, const char *name, char **resolved) {
  return outcome(rcl_node_resolve_name(&n->node, name, rcl_get_default_allocator(), false, false, resolved));
}

char *shim_service(shim_node *n, rcl_service_t *s, const void *support, const char *name) {
  rcl_service_options_t options = rcl_service_get_default_options();
  options.qos.depth = 100;
  *s = rcl_get_zero_initialized_service();
  return outcome(rcl_service_init(s, &n->node, support, name, &options));
}

char *shim_client(shim_node *n, rcl_client_t *c, const void *support, const char *name) {
  rcl_client_options_t options = rcl_client_get_default_options();
  *c = rcl_get_zero_initialized_client();
  return outcome(rcl_client_init(c, &n->node, support, name, &options));
}

char *shim_close_publisher(shim_node *n, rcl_publisher_t *p) { return outcome(rcl_publisher_fini(p, &n->node)); }
char *shim_close_subscription(shim_node *n, rcl_subscription_t *s) { return outcome(rcl_subscription_fini(s, &n->node)); }
char *shim_close_service(shim_node *n, rcl_service_t *s) { return outcome(rcl_service_fini(s, &n->node)); }
char *shim_close_client(shim_node *n, rcl_client_t *c) { return outcome(rcl_client_fini(c, &n->node)); }

char *shim_publish(rcl_publisher_t *p, const void *message) { return outcome(rcl_publish(p, message, NULL)); }

size_t shim_listeners(rcl_publisher_t *p) {
  size_t count = 0;
  free(outcome(rcl_publisher_get_subscription_count(p, &count)));
  return count;
}

void shim_flush(rcl_publisher_t *p, int64_t timeout_ns) { free(outcome(rcl_publisher_wait_for_all_acked(p, timeout_ns))); }

char *shim_take(rcl_subscription_t *s, void *message, rmw_message_info_t *info, bool *taken) {
  return outcome_of_take(rcl_take(s, message, info, NULL), RCL_RET_SUBSCRIPTION_TAKE_FAILED, taken);
}

char *shim_take_request(rcl_service_t *s, rmw_request_id_t *id, void *request, bool *taken) {
  return outcome_of_take(rcl_take_request(s, id, request), RCL_RET_SERVICE_TAKE_FAILED, taken);
}

char *shim_send_response(rcl_service_t *s, rmw_request_id_t *id, void *response, bool *unmatched) {
  rcl_ret_t ret = rcl_send_response(s, id, response);
  *unmatched = ret == RCL_RET_TIMEOUT;
  return outcome(ret);
}

char *shim_send_request(rcl_client_t *c, const void *request, int64_t *number) {
  return outcome(rcl_send_request(c, request, number));
}

char *shim_take_response(rcl_client_t *c, rmw_request_id_t *id, void *response, bool *taken) {
  return outcome_of_take(rcl_take_response(c, id, response), RCL_RET_CLIENT_TAKE_FAILED, taken);
}

bool shim_server_ready(shim_node *n, rcl_client_t *c) {
  bool ready = false;
  free(outcome(rcl_service_server_is_available(&n->node, c, &ready)));
  return ready;
}

char *shim_peers(shim_node *n, const char *topic, bool publishers, rcl_topic_endpoint_info_array_t *peers) {
  rcl_allocator_t allocator = rcl_get_default_allocator();
  *peers = rmw_get_zero_initialized_topic_endpoint_info_array();
  return outcome((publishers ? rcl_get_publishers_info_by_topic : rcl_get_subscriptions_info_by_topic)(&n->node, &allocator, topic, false, peers));
}

void shim_free_peers(rcl_topic_endpoint_info_array_t *peers) {
  rcl_allocator_t allocator = rcl_get_default_allocator();
  free(outcome(rmw_topic_endpoint_info_array_fini(peers, &allocator)));
}

char *shim_wait(shim_node *n, shim_source *sources, size_t count, int64_t timeout_ns) {
  rcl_wait_set_t *w = &n->waits;
  size_t of[3] = {0};
  for (size_t i = 0; i < count; i++) of[sources[i].kind]++;
  if (of[SHIM_SUBSCRIPTION] != w->size_of_subscriptions || of[SHIM_SERVICE] != w->size_of_services ||
      of[SHIM_CLIENT] != w->size_of_clients) {
    TRY(rcl_wait_set_resize(w, of[SHIM_SUBSCRIPTION], 1, 0, of[SHIM_CLIENT], of[SHIM_SERVICE], 0));
  }
  TRY(rcl_wait_set_clear(w));
  TRY(rcl_wait_set_add_guard_condition(w, &n->wake, NULL));
  for (shim_source *s = sources; s < sources + count; s++) {
    s->ready = false;
    if (s->kind == SHIM_SUBSCRIPTION) TRY(rcl_wait_set_add_subscription(w, s->handle, NULL));
    if (s->kind == SHIM_SERVICE) TRY(rcl_wait_set_add_service(w, s->handle, NULL));
    if (s->kind == SHIM_CLIENT) TRY(rcl_wait_set_add_client(w, s->handle, NULL));
  }
  rcl_ret_t ret = rcl_wait(w, timeout_ns);
  if (ret == RCL_RET_TIMEOUT) return NULL;
  TRY(ret);
  memset(of, 0, sizeof of);
  for (shim_source *s = sources; s < sources + count; s++) {
    size_t i = of[s->kind]++;
    if (s->kind == SHIM_SUBSCRIPTION) s->ready = w->subscriptions[i] != NULL;
    if (s->kind == SHIM_SERVICE) s->ready = w->services[i] != NULL;
    if (s->kind == SHIM_CLIENT) s->ready = w->clients[i] != NULL;
  }
  return NULL;
}

void shim_wake(shim_node *n) { free(outcome(rcl_trigger_guard_condition(&n->wake))); }
