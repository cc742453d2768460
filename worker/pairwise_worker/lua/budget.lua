-- Who keeps which jobs, and how many bytes they take. All of it can be made again from the records.
--
-- pairwise:charges      hash: job -> its owner, its place in the listing, and its bytes
-- pairwise:bytes        hash: owner -> the sum of its charges
-- pairwise:due          sorted set: job -> the earliest time at which its record can expire
-- pairwise:owned:OWNER  sorted set, by name: the places of the owner's jobs, as CREATED-ID

local charges, bytes, due = 'pairwise:charges', 'pairwise:bytes', 'pairwise:due'
-- The small fields of a record, and its entries here, as Redis holds them.
local RECORD_BYTES = 2048

-- Bring a job's charge up to date with its record, which may be gone.
local function account(job_id)
  local key = 'pairwise:job:' .. job_id
  local charged = redis.call('HGET', charges, job_id)
  redis.call('ZREM', due, job_id)
  if charged then
    local owner, place, size = unpack(cjson.decode(charged))
    redis.call('HDEL', charges, job_id)
    redis.call('ZREM', 'pairwise:owned:' .. owner, place)
    if redis.call('HINCRBY', bytes, owner, 0 - size) == 0 then redis.call('HDEL', bytes, owner) end
  end
  local owner, created, status, reserved, retention = unpack(
    redis.call('HMGET', key, 'owner', 'created_at', 'status', 'reserved', 'retention'))
  if not owner then return end
  local size = RECORD_BYTES + (is_active(status) and reserved or 0)
  for _, large in ipairs({'parameters', 'result', 'error'}) do
    size = size + redis.call('HSTRLEN', key, large)
  end
  local place, life = created .. '-' .. job_id, redis.call('PTTL', key)
  redis.call('HSET', charges, job_id, cjson.encode({owner, place, size}))
  redis.call('ZADD', 'pairwise:owned:' .. owner, 0, place)
  redis.call('HINCRBY', bytes, owner, size)
  redis.call('ZADD', due, now + 1 + (life >= 0 and life or retention * 1000), job_id)
end

-- A thousand at a time, so that Redis is never held up for long.
local function forget_expired()
  for _, job_id in ipairs(redis.call('ZRANGEBYSCORE', due, 0, now, 'LIMIT', 0, 1000)) do
    account(job_id)
  end
end

local function stored_bytes()
  local total = 0
  for _, size in ipairs(redis.call('HVALS', bytes)) do total = total + size end
  return total
end

function operations.account(...)
  for _, job_id in ipairs({...}) do account(job_id) end
end

function operations.mark_counted()
  redis.call('DEL', 'pairwise:counted')
  redis.call('SET', 'pairwise:counted', now)
end

-- How long ago every record was last counted.
function operations.counted()
  local counted = redis.call('GET', 'pairwise:counted')
  return counted and now - counted
end

-- The places of the owner's jobs, newest first.
function operations.list(owner, before, most)
  forget_expired()
  local start = before == '' and '+' or '(' .. before
  return redis.call('ZREVRANGEBYLEX', 'pairwise:owned:' .. owner, start, '-', 'LIMIT', 0, most)
end
